# yaml-language-server: $schema=suite.schema.json
# A few small LPs, built and solved in seconds.
format: 1
name: quickstart
families:
  - name: ms
    program: ../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m+n)}
    instances: ["../instances/makespan/ms{{m}}.in"]
    sizes:
      - {m: 5, formulations: [stepwise], objectives: [fixed, planted]}
      - {m: 10, formulations: [circuit], objectives: [fixed, free, planted, graded], grades: [8]}
  - name: mu
    program: ../programs/matching-unrolled.spk
    problem: matching
    params: {word: bits(n)}
    instances: [../instances/matching/wt8.in, ../instances/matching/wt8a.in]
    formulations: [circuit]
    objectives: [fixed, free, planted, graded]
    sizes:
      - {n: 8}
formats: [lp.gz, mps.gz]
solvers: [highs]
limits: {time: 20s}
metadata:
  title: Sparktope quickstart
  creators: [The Sparktope contributors]
  license: MIT
