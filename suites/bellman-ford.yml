# yaml-language-server: $schema=suite.schema.json
# A ladder of shortest path LPs: grids of adders and comparators.
format: 1
name: bellman-ford
families:
  - name: bf
    program: ../programs/bellman-ford.spk
    problem: shortest-paths
    sizes:
      - {n: 3, formulations: [stepwise, circuit]}
      - {n: 6}
      - {n: 8}
      - {n: 12}
      - {n: 16}
      - {n: 20}
    instances:
      - {generator: random, seed: 1}
      - {generator: backward, seed: 1}
    formulations: [circuit]
    objectives: [graded, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope shortest paths ladder
  creators: [The Sparktope contributors]
  license: MIT
