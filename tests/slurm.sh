#!/usr/bin/env bash
# A real one-node SLURM for tests, on loopback in namespaces of its own. Needs root and Debian's packages.
#   tests/slurm.sh install           install them
#   tests/slurm.sh run COMMAND ...   start the cluster, run the command, stop the cluster
# Exit status 77 means that the cluster cannot start here.
set -euo pipefail

cannot() {
    echo "SLURM cannot start here: $1" >&2
    exit 77
}

is_installed() {
    for program in slurmctld slurmd sbatch munged ip; do
        command -v "$program" >/dev/null || return 1
    done
}

start_and_run() {
    state=$(mktemp -d)
    daemons=()
    trap 'scancel --me 2>/dev/null || true; kill "${daemons[@]}" 2>/dev/null || true; wait; rm -rf "$state"' EXIT
    chmod 755 "$state"
    mkdir "$state/etc" "$state/controller" "$state/spool"
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo # without a second address, localhost does not resolve
    cat >"$state/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
ReturnToService=2
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF
    # The job-step plugin drops SLURM_CONF, so the file must be in its usual place.
    mount --bind "$state/etc" /etc/slurm
    mungekey --create --keyfile "$state/munge.key"
    munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
        --pid-file "$state/munged.pid" --seed-file "$state/munge.seed" >"$state/munged.log" 2>&1 &
    daemons+=($!)
    sleep 1
    slurmctld -D >"$state/slurmctld.log" 2>&1 &
    daemons+=($!)
    slurmd -D -N localhost >"$state/slurmd.log" 2>&1 &
    daemons+=($!)
    for _ in $(seq 60); do
        if [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ]; then
            "$@"
            return
        fi
        sleep 0.5
    done
    cannot "its node did not come up. $(tail -n 3 "$state"/*.log)"
}

export PATH=$PATH:/usr/sbin
action=${1:?say install or run}
shift
case $action in
install)
    is_installed && exit
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurmctld slurmd slurm-client munge iproute2
    ;;
run)
    [ "$(id -u)" = 0 ] || cannot "it needs root."
    is_installed || cannot "it is not installed. Run tests/slurm.sh install."
    unshare --net --mount true 2>/dev/null || cannot "namespaces are not allowed."
    exec unshare --net --mount bash "$0" inside "$@"
    ;;
inside)
    start_and_run "$@"
    ;;
esac
