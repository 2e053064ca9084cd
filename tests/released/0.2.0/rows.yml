# The programs that use what release 0.2.0 added to the language. rows.json has the hashes that it gave their LPs.
families:
  - name: all
    program: language.spk
    instances: [language.in]
    formulations: [stepwise, circuit]
    objectives: [fixed, planted, graded]
  - name: bf
    program: ../../../programs/bellman-ford.spk
    problem: shortest-paths
    sizes: [{n: 8, formulations: [circuit]}]
    instances: [{generator: random}]
  - name: crc
    program: ../../../programs/crc32.spk
    problem: crc32
    sizes: [{m: 16, formulations: [circuit]}]
    instances: [{generator: random}]
  - name: ed
    program: ../../../programs/edit-distance.spk
    problem: edit-distance
    sizes: [{m: 2}, {m: 8, formulations: [circuit]}]
    instances: [{generator: random}]
  - name: mp
    program: ../../../programs/modular-power.spk
    problem: modular-power
    sizes: [{k: 2}, {k: 8, formulations: [circuit]}]
    instances: [{generator: random}]
formats: [lp.gz]
