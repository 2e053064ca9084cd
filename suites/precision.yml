# yaml-language-server: $schema=suite.schema.json
# How accurate is a solver? Three small LPs, each asking for four more bits at every grade.
# With free inputs each has over 56 bits of amplification, so no two grades are the same LP.
format: 1
name: precision
families:
  - name: mp
    program: ../programs/modular-power.spk
    problem: modular-power
    sizes: [{k: 3}]
    <<: &ladder
      instances: [{generator: random}]
      formulations: [circuit]
      objectives: [graded]
      grades: [8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56]
  - name: mm
    program: ../programs/matching.spk
    problem: matching
    params: {word: bits(n)}
    sizes: [{n: 4}]
    <<: *ladder
  - name: st
    program: ../programs/spanning-tree.spk
    problem: spanning-tree
    params: {word: 8}
    sizes: [{n: 5}]
    <<: *ladder
formats: [lp.gz, mps.gz]
solvers:
  - highs
  - {name: highs-ipm, plugin: highs, options: {solver: ipm}}
  - clp
  - glpsol
  - scip
  - glop
  - pdlp
  - clarabel
  - scs
  - qsopt-ex
limits: {time: 60s, memory: 8GB}
metadata:
  title: The Sparktope precision set
  creators: [The Sparktope contributors]
  license: MIT
