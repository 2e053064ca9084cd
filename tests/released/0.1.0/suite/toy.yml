format: 1
name: toy
families:
  - name: par
    program: parity.spk
    params: {word: bits(m)}
    instances: [odd.in]
    sizes:
      - {m: 2, formulations: [stepwise, circuit], objectives: [fixed, free, planted]}
  - name: yes
    program: parity.spk
    params: {m: 2, word: 2}
    instances: [odd.in]
    formulations: [circuit]
    weight: 1/4
formats: [lp.gz, mps.gz]
solvers:
  - highs
  - {name: loose, plugin: highs, options: {solver: pdlp, presolve: off, kkt_tolerance: 1e-3}}
limits: {time: 20s}
metadata: {title: A suite stored by release 0.1.0, creators: [The Sparktope contributors], license: MIT}
