#!/usr/bin/env bash
# An Apache Hadoop cluster on one machine: a master, and workers that cannot see its files.
#
#   cluster.sh start [--nodes N]        starts it with N workers (default 1)
#   cluster.sh exec CMD...              runs a command on the master, with `hadoop` on PATH
#   cluster.sh stop                     stops it, and removes its data
#   cluster.sh run [--nodes N] CMD...   all three, with a cluster of its own
#   cluster.sh down|up NODE             kills or starts the daemons of master, worker1, ...
#   cluster.sh install PYTHON           lets the workers see that Python and its mces
#   cluster.sh uninstall                leaves them with no Python at all
#
# Some of Hadoop's servers bind every interface whatever they are told, and none asks for a
# password. So each node has a network namespace, and the bridge between them has no way out. The
# processes have a namespace too, so that none outlives the cluster.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/mces
jars=$cache/hadoop-$(cksum < "$here/pom.xml" | cut -d' ' -f1)
home=$(realpath -m "${MCES_CLUSTER:-$cache/cluster}")  # a Hadoop home, with the data and the logs
PATH=$PATH:/usr/sbin:/sbin:$cache/seaweedfs/bin
workers=1

fail() {
    echo "cluster.sh: $*" >&2
    exit 1
}

fetch() {
    if ! command -v weed > /dev/null && command -v micromamba > /dev/null; then
        echo "Fetching SeaweedFS, an S3 server, from conda-forge" >&2
        micromamba create --yes --quiet --prefix "$cache/seaweedfs" -c conda-forge seaweedfs >&2 ||
            rm -rf "$cache/seaweedfs"
    fi
    [ -d "$jars" ] && return
    command -v mvn > /dev/null || fail "it needs Maven (mvn)"
    echo "Fetching Hadoop from Maven Central" >&2
    local draft
    draft=$(mktemp -d "$jars.XXXXXX")
    MAVEN_OPTS="${MAVEN_OPTS-} -XX:TieredStopAtLevel=1" \
        mvn --batch-mode --quiet --file "$here/pom.xml" \
        org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies \
        -DincludeScope=runtime -DexcludeClassifiers=tests -DoutputDirectory="$draft" >&2 ||
        { rm -rf "$draft"; exit 1; }
    mv -T "$draft" "$jars"
}

# Prints the process that holds the namespaces, if it runs.
holder() {
    local pid
    pid=$(cat "$home/pid" 2> /dev/null) && grep -qsF "$home" "/proc/$pid/cmdline" && echo "$pid"
}

is_inside() {
    grep -qsF "$home" /proc/1/cmdline
}

# The Python whose mces the workers get, as if their owners had installed it.
default_python() {
    local python
    for python in "${MCES_PYTHON-}" "${VIRTUAL_ENV-}/bin/python" "$here/../../.venv/bin/python" \
        python python3; do
        (cd / && "$python" -c "import mces") 2> /dev/null && echo "$python" && return
    done
    return 1
}

start() {
    local tool python user=()
    for tool in java ip unshare nsenter chroot flock; do
        command -v "$tool" > /dev/null || fail "it needs $tool"
    done
    [[ $workers =~ ^[1-9][0-9]?$ ]] || fail "--nodes must be from 1 to 99, not $workers"
    holder > /dev/null && fail "a cluster already runs in $home"
    mkdir -p "$cache"
    (flock 9 && fetch) 9> "$cache/fetching"
    remove
    mkdir -p "$home/logs"
    touch "$home/pid"
    "$here/configure.sh" "$home" "$jars" "$workers"
    [ "$(id -u)" = 0 ] || user=(--map-root-user)
    MCES_CLUSTER=$home setsid unshare "${user[@]}" --net --uts --pid --mount-proc --fork \
        --kill-child "$here/nodes.sh" serve "$home" < /dev/null > "$home/logs/cluster.log" 2>&1 &
    echo $! > "$home/pid"
    disown
    until [ -e "$home/wired" ]; do
        sleep 0.2
        holder > /dev/null || give_up
    done
    [ -e "$jars.jsa" ] || archive_classes
    if python=$(default_python); then
        enter "$here/nodes.sh" install "$python"
    fi
    enter "$here/nodes.sh" up && enter "$here/nodes.sh" furnish || give_up
}

give_up() {
    grep -h -E -A 3 ' (ERROR|FATAL) |^Exception|^Caused by' "$home"/logs/*.log | cut -c -300 >&2 || :
    cat "$home/logs/cluster.log" >&2
    stop
    fail "the cluster did not start"
}

# Most of a small job's time goes to loading classes. So one job lists them, once, for an archive.
archive_classes() {
    local list=-XX:DumpLoadedClassList=$home/shared/classes log=$home/logs/archive.log
    MCES_CLASS_LISTS=$home/shared/classes enter "$here/nodes.sh" up master worker1 || give_up
    HADOOP_OPTS=$list-fs enter hadoop fs -put "$here/pom.xml" /first-input 2> "$log" &&
        HADOOP_OPTS=$list-client enter hadoop jar "$home"/share/hadoop/tools/lib/*.jar \
            -D yarn.app.mapreduce.am.command-opts="-Xmx128m $list-master" -D mapreduce.job.maps=1 \
            -D mapreduce.map.java.opts="-Xmx256m $list-map" -D mapreduce.map.memory.mb=2048 \
            -D mapreduce.reduce.java.opts="-Xmx256m $list-reduce" -D mapreduce.reduce.memory.mb=2048 \
            -input /first-input -output /first-output -mapper cat -reducer cat >> "$log" 2>&1 &&
        enter hadoop fs -rm -r /first-input /first-output >> "$log" 2>&1 ||
        { tail "$log" >&2; give_up; }
    cat "$home"/shared/classes-* | sed 's/ id: .*//' | awk '!seen[$0]++' > "$home/tmp/classes"
    rm "$home"/shared/classes-*
    "${JAVA_HOME:+$JAVA_HOME/bin/}java" -Xshare:dump -XX:SharedClassListFile="$home/tmp/classes" \
        -XX:SharedArchiveFile="$jars.$$" -cp "$jars/*" >> "$log" 2>&1 &&
        mv "$jars.$$" "$jars.jsa" || echo "cluster.sh: no class archive; jobs will be slower" >&2
}

enter() {
    local pid way=()
    if ! is_inside; then
        pid=$(holder) || fail "no cluster runs in $home"
        way=(nsenter --target "$pid" --net --uts --mount --wd="$PWD")
        way+=(--pid="/proc/$pid/ns/pid_for_children")
        [ "$(id -u)" = 0 ] || way+=(--user --preserve-credentials)
    fi
    MCES_CLUSTER=$home HADOOP_HOME=$home HADOOP_CONF_DIR=$home/etc/hadoop \
        SPARK_CONF_DIR=$home/etc/spark PATH=$home/bin:$PATH "${way[@]}" "$@"
}

stop() {
    local pid
    is_inside && fail "a cluster cannot be stopped from within; try \`down master\`"
    if pid=$(holder); then
        kill -KILL "$pid"
        sleep 1  # for the daemons, which may be writing
    fi
    remove
}

remove() {
    if [ -e "$home/pid" ]; then
        chmod -R u+w "$home" 2> /dev/null || :  # YARN's caches are read-only
        rm -rf "$home" 2> /dev/null || { sleep 5; rm -rf "$home"; }
    elif [ -n "$(ls -A "$home" 2> /dev/null)" ]; then
        fail "$home holds something that is no cluster"
    fi
}

command=${1-}
shift || :
if [[ $command =~ ^(start|run)$ && ${1-} = --nodes ]]; then
    workers=${2-}
    shift 2 || fail "--nodes needs a number"
fi
case $command:$# in
    start:0 | stop:0) "$command" ;;
    exec:[1-9]*) enter "$@" ;;
    down:1 | up:1 | install:1 | uninstall:0) enter "$here/nodes.sh" "$command" "$@" ;;
    run:[1-9]*)
        home=$(realpath "$(mktemp -d -t mces-cluster.XXXXXX)")
        trap stop EXIT
        start
        enter "$@"
        ;;
    *)
        sed -n '2,10s/^# \?//p' "$0" >&2
        exit 2
        ;;
esac
