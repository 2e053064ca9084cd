# yaml-language-server: $schema=suite.schema.json
# A ladder of minimum spanning tree LPs.
format: 1
name: spanning-tree
families:
  - name: st
    program: ../programs/spanning-tree.spk
    problem: spanning-tree
    params: {word: "max(8, bits(n*n))"}
    sizes:
      - {n: 3}
      - {n: 5}
      - {n: 8, formulations: [circuit]}
      - {n: 12, formulations: [circuit]}
      - {n: 16, formulations: [circuit]}
    instances:
      - {generator: random, count: 2, seed: 1}
    formulations: [stepwise, circuit]
    objectives: [fixed, free, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope spanning tree ladder
  creators: [The Sparktope contributors]
  license: MIT
