# yaml-language-server: $schema=suite.schema.json
# A ladder of LPs that find a maximum matching, one augmenting path after another.
format: 1
name: maximum-matching
families:
  - name: mx
    program: ../programs/maximum-matching.spk
    problem: maximum-matching
    params: {word: bits(n)}
    sizes:
      - {n: 4, steps: observed}
      - {n: 6, steps: observed}
      - {n: 8, formulations: [circuit]}
    instances:
      - {generator: random, count: 2, seed: 1}
    formulations: [stepwise, circuit]
    objectives: [fixed, free, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope maximum matching ladder
  creators: [The Sparktope contributors]
  license: MIT
