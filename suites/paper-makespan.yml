# yaml-language-server: $schema=suite.schema.json
# The makespan table of Avis and Bremner (arXiv 2005.02853), at their step bounds.
# Only ms10 is printed in the paper; the other inputs are ours, with the paper's makespans.
format: 1
name: paper-makespan
families:
  - name: ms
    program: ../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m+n)}
    sizes:
      - {m: 5, steps: 201, objectives: [fixed, free]}
      - {m: 10, steps: 321}
      - {m: 20, steps: 631}
      - {m: 40, steps: 1251}
      - {m: 80, steps: 2491}
      - {m: 160, steps: 4971}
    instances: ["../instances/makespan/ms{{m}}.in"]
    formulations: [stepwise, circuit]
    objectives: [fixed]                 # as in the table, which was run with -f
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 150s, memory: 16GB}
metadata:
  title: Makespan LPs at the sizes of Avis and Bremner
  creators: [The Sparktope contributors]
  license: MIT
