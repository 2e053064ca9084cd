# yaml-language-server: $schema=suite.schema.json
# The matching tables of Avis and Bremner (arXiv 2005.02853), at their step bounds and phase windows.
# Only wt8 and wt8a are printed in the paper; the other inputs are ours, made to its descriptions.
format: 1
name: paper-matching
families:
  - name: mm
    program: ../programs/matching.spk
    problem: matching
    params: {word: bits(n)}
    phases:
      init: {last: 6*n**2+n+1}
      main: {first: (9*n**2+3*n+14)/2}
    sizes:
      - {n: 8, steps: 4000, instances: [../instances/matching/wt8.in, ../instances/matching/wt8a.in]}
      - {n: 10, steps: 7000}
      - {n: 12, steps: 10000}
      - {n: 16, steps: 16000}
    instances:
      - ../instances/matching/wt{{n}}.in   # a Tutte graph: no augmenting path
      - ../instances/matching/tr{{n}}.in   # a chain of triangles: one, after (n-2)/2 shrinkings
    formulations: [stepwise, circuit]
    objectives: [fixed]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 150s, memory: 16GB}
metadata:
  title: Matching LPs at the sizes of Avis and Bremner
  creators: [The Sparktope contributors]
  license: MIT
