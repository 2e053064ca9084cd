# yaml-language-server: $schema=suite.schema.json
# A ladder of travelling salesman LPs, from the dynamic programme of Held and Karp.
format: 1
name: held-karp
families:
  - name: hk
    program: ../programs/held-karp.spk
    problem: tsp
    params: {word: "max(6, bits((n-1)*2**(n-1)))"}
    sizes:
      - {n: 3}
      - {n: 4}
      - {n: 5, formulations: [circuit]}
      - {n: 6, formulations: [circuit]}
      - {n: 8, formulations: [circuit]}
    instances:
      - {generator: random, count: 2, seed: 1}
    formulations: [stepwise, circuit]
    objectives: [fixed, free, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope travelling salesman ladder
  creators: [The Sparktope contributors]
  license: MIT
