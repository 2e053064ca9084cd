# yaml-language-server: $schema=suite.schema.json
# A ladder of CRC-32 LPs: long chains of xor.
format: 1
name: crc32
families:
  - name: crc
    program: ../programs/crc32.spk
    problem: crc32
    sizes:
      - {m: 1, formulations: [stepwise, circuit]}
      - {m: 16}
      - {m: 64}
      - {m: 256}
      - {m: 1024}
      - {m: 2400}
    instances:
      - {generator: random, count: 2, seed: 1}
    formulations: [circuit]
    objectives: [graded, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope CRC-32 ladder
  creators: [The Sparktope contributors]
  license: MIT
