# yaml-language-server: $schema=suite.schema.json
# A ladder of makespan LPs on three machines, each valid for every input of its size.
format: 1
name: makespan
families:
  - name: ms
    program: ../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m+n)}
    sizes:
      - {m: 5}
      - {m: 10}
      - {m: 20}
      - {m: 40}
      - {m: 80, instances: [../instances/makespan/ms80.in]}
      - {m: 160, formulations: [circuit]}
      - {m: 640, formulations: [circuit], instances: [{generator: random, seed: 1}]}
    steps: auto
    instances:
      - ../instances/makespan/ms{{m}}.in
      - {generator: random, seed: 1}
    formulations: [stepwise, circuit]
    objectives: [fixed, free, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope makespan ladder
  creators: [The Sparktope contributors]
  license: MIT
