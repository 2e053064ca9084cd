# yaml-language-server: $schema=suite.schema.json
# The set to send to a solver's authors: LPs that are hard and fair. Each has at most 20 bits of
# amplification, presolve finishes none, and HiGHS's simplex needs 5 s or more for at least half.
format: 1
name: speed
families:
  - name: ms
    program: ../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m+n)}
    sizes:
      - {m: 10, formulations: [stepwise], objectives: [planted]}
      - {m: 16, formulations: [stepwise]}
    <<: &shared
      instances: [{generator: random}]
      formulations: [circuit]
      objectives: [graded]
  - name: mm
    program: ../programs/matching.spk
    problem: matching
    params: {word: bits(n)}
    sizes: [{n: 14}]
    <<: *shared
  - name: mu
    program: ../programs/matching-unrolled.spk
    problem: matching
    params: {word: bits(n)}
    sizes: [{n: 12}]
    <<: *shared
  - name: mx
    program: ../programs/maximum-matching.spk
    problem: maximum-matching
    params: {word: bits(n)}
    sizes: [{n: 8}]
    <<: *shared
  - name: st
    program: ../programs/spanning-tree.spk
    problem: spanning-tree
    params: {word: "max(8, bits(n*n))"}
    sizes: [{n: 8}]
    <<: *shared
  - name: hk
    program: ../programs/held-karp.spk
    problem: tsp
    params: {word: "max(6, bits((n-1)*2**(n-1)))"}
    sizes: [{n: 6}]
    <<: *shared
  - name: bf
    program: ../programs/bellman-ford.spk
    problem: shortest-paths
    sizes: [{n: 10}]
    <<: *shared
  - name: ed
    program: ../programs/edit-distance.spk
    problem: edit-distance
    sizes: [{m: 44}]
    <<: *shared
  - name: mp
    program: ../programs/modular-power.spk
    problem: modular-power
    sizes: [{k: 8}]
    <<: *shared
  - name: crc
    program: ../programs/crc32.spk
    problem: crc32
    sizes: [{m: 256, objectives: [graded, planted]}]
    <<: *shared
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
limits: {time: 60s, memory: 8GB}
metadata:
  title: The Sparktope speed set
  creators: [The Sparktope contributors]
  license: MIT
