# yaml-language-server: $schema=suite.schema.json
# Numerical trouble: `fixed` and `planted` LPs, and `free` ones too sensitive for floating point.
# It ranks no solvers. For that, and to send to a solver's authors, there are speed.yml and precision.yml.
format: 1
name: standard
families:
  - name: ms
    program: ../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m+n)}
    instances: ["../instances/makespan/ms{{m}}.in"]
    formulations: [circuit]
    sizes:
      - {m: 5, formulations: [stepwise], objectives: [fixed, free, planted]}
      - {m: 10, objectives: [free]}
      - {m: 20, objectives: [free]}
      - {m: 40, formulations: [stepwise], objectives: [planted]}
      - {m: 160, objectives: [free, planted]}
  - name: ma
    program: ../programs/makespan-array.spk
    problem: makespan-array
    params: {n: 3, word: bits(m+n)}
    instances: ["../instances/makespan/ms{{m}}.in"]
    formulations: [circuit]
    sizes:
      - {m: 10, formulations: [stepwise], objectives: [fixed]}
      - {m: 20, objectives: [free]}
      - {m: 80, objectives: [planted]}
  - name: mm
    program: ../programs/matching.spk
    problem: matching
    params: {word: bits(n)}
    instances: ["../instances/matching/tr{{n}}.in"]
    formulations: [circuit]
    sizes:
      - {n: 6, instances: [{generator: triangles}], objectives: [fixed, free, planted]}
      - {n: 8, objectives: [free]}
      - {n: 12, objectives: [free]}
  - name: mu
    program: ../programs/matching-unrolled.spk
    problem: matching
    params: {word: bits(n)}
    instances: ["../instances/matching/wt{{n}}.in"]
    formulations: [circuit]
    sizes:
      - {n: 8, instances: [../instances/matching/wt8.in, ../instances/matching/wt8a.in], objectives: [free]}
      - {n: 10, objectives: [fixed, free, planted]}
      - {n: 20, instances: [{generator: tutte}], objectives: [free]}
  - name: mx
    program: ../programs/maximum-matching.spk
    problem: maximum-matching
    params: {word: bits(n)}
    instances: [{generator: random}]
    formulations: [circuit]
    sizes:
      - {n: 4, objectives: [fixed, free, planted]}
  - name: st
    program: ../programs/spanning-tree.spk
    problem: spanning-tree
    params: {word: 8}
    instances: [{generator: random}]
    formulations: [circuit]
    sizes:
      - {n: 5, objectives: [free]}
      - {n: 8, objectives: [fixed, planted]}
  - name: hk
    program: ../programs/held-karp.spk
    problem: tsp
    params: {word: "max(6, bits((n-1)*2**(n-1)))"}
    instances: [{generator: random}]
    formulations: [circuit]
    sizes:
      - {n: 4, objectives: [free]}
      - {n: 5, objectives: [fixed, free, planted]}
      - {n: 7, objectives: [free]}
formats: [lp.gz, mps.gz]
solvers: [highs, clp, glpsol, scip, glop, pdlp]
limits: {time: 4m, memory: 6GB}
metadata:
  title: The Sparktope standard set
  creators: [The Sparktope contributors]
  license: MIT
