# yaml-language-server: $schema=suite.schema.json
# A ladder of makespan LPs whose schedule is an integer array, as in the paper's second variant.
format: 1
name: makespan-array
families:
  - name: ma
    program: ../programs/makespan-array.spk
    problem: makespan-array
    params: {n: 3, word: bits(2*m+n)}
    sizes:
      - {m: 5}
      - {m: 10}
      - {m: 20}
      - {m: 40}
      - {m: 160, formulations: [circuit]}
    instances:
      - {generator: random, count: 2, seed: 1}
    formulations: [stepwise, circuit]
    objectives: [fixed, free, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope makespan ladder, with an array of machines
  creators: [The Sparktope contributors]
  license: MIT
