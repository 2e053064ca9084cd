# yaml-language-server: $schema=suite.schema.json
# A ladder of edit distance LPs: a dynamic programme on a grid.
format: 1
name: edit-distance
families:
  - name: ed
    program: ../programs/edit-distance.spk
    problem: edit-distance
    sizes:
      - {m: 4, formulations: [stepwise, circuit]}
      - {m: 8}
      - {m: 16}
      - {m: 32}
      - {m: 48}
      - {m: 80}
    instances:
      - {generator: random, seed: 1}
      - {generator: similar, seed: 1}
    formulations: [circuit]
    objectives: [graded, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope edit distance ladder
  creators: [The Sparktope contributors]
  license: MIT
