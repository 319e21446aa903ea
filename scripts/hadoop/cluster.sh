#!/usr/bin/env bash
# A one-machine Apache Hadoop cluster: HDFS, YARN and the job history server.
#
#   cluster.sh start         fetches Hadoop from Maven Central, once, and starts the cluster
#   cluster.sh exec CMD...   runs a command beside it, with `hadoop` on PATH
#   cluster.sh stop          stops it, and removes its data
#   cluster.sh run CMD...    all three, with a cluster of its own
#
# Some of Hadoop's servers bind every interface whatever they are told, and none asks for a
# password. So the cluster lives in a network namespace that has only loopback. Its processes have
# a namespace too, so that none outlives it.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/mces
jars=$cache/hadoop-$(cksum < "$here/pom.xml" | cut -d' ' -f1)
home=${MCES_CLUSTER:-$cache/cluster}  # a Hadoop home, with the data and the logs
PATH=$PATH:/usr/sbin:/sbin

fail() {
    echo "cluster.sh: $*" >&2
    exit 1
}

fetch() {
    [ -d "$jars" ] && return
    command -v mvn > /dev/null || fail "it needs Maven (mvn)"
    echo "Fetching Hadoop from Maven Central" >&2
    mkdir -p "$cache"
    local draft
    draft=$(mktemp -d "$jars.XXXXXX")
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

start() {
    for tool in java ip unshare nsenter; do
        command -v "$tool" > /dev/null || fail "it needs $tool"
    done
    holder > /dev/null && fail "a cluster already runs in $home"
    fetch
    remove
    mkdir -p "$home/logs"
    touch "$home/pid"
    "$here/configure.sh" "$home" "$jars"
    local user=()
    [ "$(id -u)" = 0 ] || user=(--map-root-user)
    setsid unshare "${user[@]}" --net --uts --pid --mount-proc --fork --kill-child \
        "$here/cluster.sh" serve "$home" < /dev/null > "$home/logs/cluster.log" 2>&1 &
    echo $! > "$home/pid"
    disown
    for _ in $(seq 600); do
        sleep 0.5
        if grep -qs "Registered with ResourceManager" "$home/logs/NodeManager.log" &&
            grep -qs "Successfully sent block report" "$home/logs/DataNode.log" &&
            grep -qs "Instantiated HistoryClientService" "$home/logs/JobHistoryServer.log"; then
            [ -e "$jars.jsa" ] || archive_classes
            return
        fi
        holder > /dev/null || break
    done
    grep -h -E -A 3 ' (ERROR|FATAL) |^Exception|^Caused by' "$home"/logs/*.log | cut -c -300 >&2 || :
    cat "$home/logs/cluster.log" >&2
    stop
    fail "the cluster did not start"
}

# Most of a small job's time goes to loading classes. So one job lists them, once, for an archive.
archive_classes() {
    local list=-XX:DumpLoadedClassList=$home/tmp/classes log=$home/logs/archive.log
    enter hadoop fs -put "$here/pom.xml" /first-input 2> "$log" &&
        HADOOP_OPTS=$list-client enter hadoop jar "$home"/share/hadoop/tools/lib/*.jar \
            -D yarn.app.mapreduce.am.command-opts="$list-master" -D mapreduce.job.maps=1 \
            -D mapreduce.map.java.opts="$list-map" -D mapreduce.reduce.java.opts="$list-reduce" \
            -input /first-input -output /first-output -mapper cat -reducer cat >> "$log" 2>&1 &&
        HADOOP_OPTS=$list-fs enter hadoop fs -rm -r /first-input /first-output >> "$log" 2>&1 ||
        fail "its first job failed: $(tail "$log")"
    sed 's/ id: .*//' "$home"/tmp/classes-* | awk '!seen[$0]++' > "$home/tmp/classes"
    "${JAVA_HOME:+$JAVA_HOME/bin/}java" -Xshare:dump -XX:SharedClassListFile="$home/tmp/classes" \
        -XX:SharedArchiveFile="$jars.$$" -cp "$jars/*" >> "$log" 2>&1 &&
        mv "$jars.$$" "$jars.jsa" || echo "cluster.sh: no class archive; jobs will be slower" >&2
}

# The first process in the namespaces. When it ends, so do all others.
serve() {
    home=$1
    ip link set lo up
    hostname localhost
    daemon() {
        HADOOP_OPTS=-Xmx512m "$home/bin/hadoop" "org.apache.hadoop.$1" "${@:2}" \
            > "$home/logs/${1##*.}.log" 2>&1
    }
    daemon yarn.server.resourcemanager.ResourceManager &
    daemon hdfs.server.namenode.NameNode -format -nonInteractive
    daemon hdfs.server.namenode.NameNode &
    daemon hdfs.server.datanode.DataNode &
    daemon yarn.server.nodemanager.NodeManager &
    daemon mapreduce.v2.hs.JobHistoryServer &
    wait -n
}

enter() {
    local pid user=()
    pid=$(holder) || fail "no cluster runs in $home"
    [ "$(id -u)" = 0 ] || user=(--user --preserve-credentials)
    MCES_CLUSTER=$home HADOOP_HOME=$home HADOOP_CONF_DIR=$home/etc/hadoop PATH=$home/bin:$PATH \
        nsenter --target "$pid" "${user[@]}" --net --uts --mount \
        --pid="/proc/$pid/ns/pid_for_children" --wd="$PWD" "$@"
}

stop() {
    local pid
    if pid=$(holder); then
        kill -KILL "$pid"
        sleep 1  # for the daemons, which may be writing
    fi
    remove
}

remove() {
    if [ -e "$home/pid" ]; then
        rm -rf "$home"
    elif [ -n "$(ls -A "$home" 2> /dev/null)" ]; then
        fail "$home holds something that is no cluster"
    fi
}

case ${1-} in
    start | stop) "$1" ;;
    serve) serve "$2" ;;
    exec) enter "${@:2}" ;;
    run)
        home=$(mktemp -d -t mces-cluster.XXXXXX)
        trap stop EXIT
        start
        enter "${@:2}"
        ;;
    *)
        sed -n '2,7s/^# \?//p' "$0" >&2
        exit 2
        ;;
esac
