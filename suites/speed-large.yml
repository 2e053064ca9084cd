# yaml-language-server: $schema=suite.schema.json
# The larger sizes of the speed suite, for those with more time. Each has at most 20 bits of amplification.
format: 1
name: speed-large
families:
  - name: ms
    program: ../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m+n)}
    sizes:
      - {m: 20, formulations: [stepwise], objectives: [graded, planted]}
      - {m: 40, formulations: [stepwise]}
    <<: &shared
      instances: [{generator: random}]
      formulations: [circuit]
      objectives: [graded]
  - name: mm
    program: ../programs/matching.spk
    problem: matching
    params: {word: bits(n)}
    sizes:
      - {n: 16, objectives: [graded, planted]}
      - {n: 24}
    <<: *shared
  - name: mu
    program: ../programs/matching-unrolled.spk
    problem: matching
    params: {word: bits(n)}
    sizes: [{n: 32, objectives: [graded, planted]}]
    <<: *shared
  - name: mx
    program: ../programs/maximum-matching.spk
    problem: maximum-matching
    params: {word: bits(n)}
    sizes: [{n: 10}]
    <<: *shared
  - name: st
    program: ../programs/spanning-tree.spk
    problem: spanning-tree
    params: {word: "max(8, bits(n*n))"}
    sizes: [{n: 16, objectives: [graded, planted]}]
    <<: *shared
  - name: hk
    program: ../programs/held-karp.spk
    problem: tsp
    params: {word: "max(6, bits((n-1)*2**(n-1)))"}
    sizes:
      - {n: 8}
      - {n: 9}
    <<: *shared
  - name: bf
    program: ../programs/bellman-ford.spk
    problem: shortest-paths
    sizes:
      - {n: 12, objectives: [graded, planted]}
      - {n: 20}
    <<: *shared
  - name: ed
    program: ../programs/edit-distance.spk
    problem: edit-distance
    sizes:
      - {m: 64, objectives: [graded, planted]}
      - {m: 80}
    <<: *shared
  - name: mp
    program: ../programs/modular-power.spk
    problem: modular-power
    sizes:
      - {k: 16, formulations: [stepwise]}
      - {k: 16, objectives: [graded, planted]}
    <<: *shared
  - name: crc
    program: ../programs/crc32.spk
    problem: crc32
    sizes:
      - {m: 1024, objectives: [graded, planted]}
      - {m: 2400}
    <<: *shared
formats: [lp.gz, mps.gz]
solvers: [highs]
limits: {time: 1h}
metadata:
  title: The Sparktope speed set, large sizes
  creators: [The Sparktope contributors]
  license: MIT
