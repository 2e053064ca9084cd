# yaml-language-server: $schema=suite.schema.json
# A ladder of modular exponentiation LPs: chains of multipliers and dividers.
format: 1
name: modular-power
families:
  - name: mp
    program: ../programs/modular-power.spk
    problem: modular-power
    sizes:
      - {k: 4, formulations: [stepwise, circuit]}
      - {k: 8, formulations: [stepwise, circuit]}
      - {k: 12}
      - {k: 16}
      - {k: 16, e: 40}
    instances:
      - {generator: random, count: 2, seed: 1}
    formulations: [circuit]
    objectives: [graded, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope modular exponentiation ladder
  creators: [The Sparktope contributors]
  license: MIT
