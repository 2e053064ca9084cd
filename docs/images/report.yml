# The solves in report.png. scripts/pictures runs them.
format: 1
name: small-circuits
families:
  - name: ms
    program: ../../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m)}
    sizes: [{m: 10}, {m: 20}, {m: 40}]
    instances: ["../../instances/makespan/ms{{m}}.in"]
    formulations: [circuit]
    objectives: [fixed, free, planted]
  - name: mu
    program: ../../programs/matching-unrolled.spk
    problem: matching
    params: {word: bits(n)}
    sizes: [{n: 6}, {n: 8}]
    instances: [{generator: random, count: 2, seed: 1}]
    formulations: [circuit]
    objectives: [fixed, free, planted]
solvers:
  - highs
  - {name: highs-ipm, plugin: highs, options: {solver: ipm}}
  - clp
  - glpsol
limits: {time: 10s}
