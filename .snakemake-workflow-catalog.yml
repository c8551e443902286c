usage:
  mandatory-flags:
    desc: Deployed as a module, the workflow needs the restropy package of the same version installed beside Snakemake.
    flags:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
