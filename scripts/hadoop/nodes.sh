#!/usr/bin/env bash
# The part of cluster.sh that runs inside the cluster's namespaces, which are the master's.
#
# A worker's root is its folder under nodes/. The system, Hadoop and Python are mounted there
# read-only, in a mount namespace of the worker's own.
set -euo pipefail

home=$MCES_CLUSTER
source "$home/etc/cluster.env"  # java_home, jars, network, workers

fail() {
    echo "cluster.sh: $*" >&2
    exit 1
}

# in_namespaces WORKER CMD...: with the worker's network and mounts, but not yet under its root.
in_namespaces() {
    nsenter --target "$(< "$home/run/$1")" --net --uts --mount "${@:2}"
}

# show WORKER FOLDER [MODE]: mounts one of the master's folders in the same place.
show() {
    mkdir -p "$home/nodes/$1$2"
    in_namespaces "$1" mount --rbind -o "${3:-ro}" "$2" "$home/nodes/$1$2"
}

# The first process in the namespaces. When it ends, so do all others.
serve() {
    local worker number=1
    hostname master
    mount --bind "$home/etc/hosts" /etc/hosts
    ip link set lo up
    ip link add nodes type bridge
    # Or the bridge would take the lowest address of its ports.
    ip link set nodes address 02:00:00:00:00:01 up
    ip address add "$network.1/24" dev nodes
    for worker in $workers; do
        add_worker "$worker" "$network.$((++number))"
    done
    hadoop_on master hdfs.server.namenode.NameNode -format -nonInteractive &
    wait $!
    touch "$home/wired"
    wait
}

add_worker() {
    local root=$home/nodes/$1 folder
    unshare --net --uts --mount sleep infinity &
    echo $! > "$home/run/$1"
    until [ "$(< /proc/$!/comm)" = sleep ]; do sleep 0.05; done
    ip link add "$1" type veth peer name eth0 netns $!
    ip link set "$1" master nodes up
    in_namespaces "$1" sh -ec "hostname $1; ip link set lo up; ip link set eth0 up
        ip address add $2/24 dev eth0"
    mkdir -p "$root"/{tmp,data} "$root$home/tmp"
    for folder in /bin /sbin /lib /lib32 /lib64 /usr /etc; do
        if [ -L "$folder" ]; then
            cp -P "$folder" "$root"
        elif [ -d "$folder" ]; then
            show "$1" "$folder"
        fi
    done
    for folder in /dev /proc /sys "$home/shared"; do show "$1" "$folder" rw; done
    for folder in "$home"/{bin,etc,share} "$jars"; do show "$1" "$folder"; done
    [ -d "$root$java_home" ] || [[ $java_home = /usr/* ]] || show "$1" "$java_home"
}

# Workers see the folders that this Python imports mces and its libraries from, and no others.
install() {
    local folders folder worker spark
    folders=$(cd / && "$1" "$(dirname "$0")/python_folders.py")
    uninstall --keep-system
    for worker in $workers; do
        while IFS= read -r folder; do
            show "$worker" "$folder"
            echo "$folder" >> "$home/run/$worker.mounts"
        done <<< "$folders"
    done
    # Spark stays when Python goes.
    spark=$("$1" -c 'import importlib.util as u; print(u.find_spec("pyspark").origin)' 2> /dev/null) &&
        [ ! -e "$home/run/spark" ] || return 0
    touch "$home/run/spark"
    for worker in $workers; do
        mkdir -p "$home/nodes/$worker/spark"
        in_namespaces "$worker" mount --bind -o ro "${spark%/*}/jars" "$home/nodes/$worker/spark"
    done
    echo "spark.yarn.jars local:/spark/*" >> "$home/etc/spark/spark-defaults.conf"
}

uninstall() {
    local worker path
    for worker in $workers; do
        touch "$home/run/$worker.mounts"
        tac "$home/run/$worker.mounts" | while IFS= read -r path; do
            in_namespaces "$worker" umount --lazy "$home/nodes/$worker$path"
        done
        rm "$home/run/$worker.mounts"
        [ $# = 0 ] || continue
        find /usr/bin /usr/local/bin -maxdepth 1 -type f -name 'python*' | while IFS= read -r path; do
            in_namespaces "$worker" mount --bind /dev/null "$home/nodes/$worker$path"
            echo "$path" >> "$home/run/$worker.mounts"
        done
    done
}

# hadoop_on NODE CLASS ARGUMENT...: becomes that program, with none of the caller's environment.
hadoop_on() {
    local name=$1-${2##*.} way=() options=-Xmx512m
    [ "$1" = master ] ||
        way=(nsenter --target "$(< "$home/run/$1")" --net --uts --mount chroot "$home/nodes/$1")
    [ -z "${MCES_CLASS_LISTS-}" ] || options+=" -XX:DumpLoadedClassList=$MCES_CLASS_LISTS-$name"
    exec setsid "${way[@]}" env -i PATH=/usr/bin:/bin LANG=C.UTF-8 HADOOP_OPTS="$options" \
        "$home/bin/hadoop" "org.apache.hadoop.$2" "${@:3}" < /dev/null > "$home/logs/$name.log" 2>&1
}

is_running() {
    [ -e "$home/run/$1.pid" ] && kill -0 "$(< "$home/run/$1.pid")" 2> /dev/null
}

# daemon NODE CLASS WORDS: starts it unless it runs. Its log has the words once it is ready.
daemon() {
    local name=$1-${2##*.}
    awaited[$name]=$3
    is_running "$name" && return
    : > "$home/logs/$name.log"
    hadoop_on "$1" "$2" &
    echo $! > "$home/run/$name.pid"
}

s3_server() {
    command -v weed > /dev/null || return 0
    awaited[master-S3]="Start Seaweed S3 API Server"
    is_running master-S3 && return
    mkdir -p "$home/data/s3"
    cp "$home/etc/s3.json" "$home/data/s3"
    : > "$home/logs/master-S3.log"
    # Its parts talk through sockets in /tmp, which a second cluster would share. So its folder is
    # its /tmp, and the program, which that may hide, is opened first.
    setsid env -i HOME=/tmp unshare --mount sh -ec \
        'exec 3< "$0"; mount --bind "$1" /tmp; cd /tmp; shift; exec /proc/self/fd/3 "$@"' \
        "$(command -v weed)" "$home/data/s3" -logtostderr server -dir /tmp -ip master \
        -master.telemetry=false -master.volumeSizeLimitMB 256 -volume.port 8380 -volume.max 100 \
        -filer.port 8388 -s3 -s3.port 8333 -s3.port.iceberg 0 -s3.config s3.json \
        < /dev/null > "$home/logs/master-S3.log" 2>&1 &
    echo $! > "$home/run/master-S3.pid"
}

up() {
    local node name deadline=$((SECONDS + 600))
    local -A awaited
    for node in ${*:-master $workers}; do
        check_node "$node"
        if [ "$node" = master ]; then
            daemon master hdfs.server.namenode.NameNode "NameNode RPC up at"
            daemon master yarn.server.resourcemanager.ResourceManager "Transitioned to active state"
            daemon master mapreduce.v2.hs.JobHistoryServer "Instantiated HistoryClientService"
            # Until it has a bucket it may spin, so it does not run while classes are archived.
            [ -n "${MCES_CLASS_LISTS-}" ] || s3_server
        else
            # The first start makes the archive after the workers' folders.
            [ ! -e "$jars.jsa" ] || ln -f "$jars.jsa" "$home/nodes/$node$jars.jsa" 2> /dev/null ||
                cp -n "$jars.jsa" "$home/nodes/$node$jars.jsa" || :
            daemon "$node" hdfs.server.datanode.DataNode "Successfully sent block report"
            daemon "$node" yarn.server.nodemanager.NodeManager "Registered with ResourceManager"
        fi
    done
    for name in "${!awaited[@]}"; do
        until grep -qs "${awaited[$name]}" "$home/logs/$name.log"; do
            is_running "$name" && ((SECONDS < deadline)) ||
                fail "$name did not start: $(tail -n 5 "$home/logs/$name.log")"
            sleep 0.5
        done
    done
    [ "$*" != master ] || rejoin
}

# After a restart of the master: waits for the workers that run, and for the end of safe mode.
rejoin() {
    local worker
    for worker in $workers; do
        is_running "$worker-NodeManager" || continue
        until grep -qs "NodeManager from node $worker" "$home/logs/master-ResourceManager.log"; do
            ((SECONDS < 600)) || fail "$worker did not come back"
            sleep 0.5
        done
    done
    until grep -qs "Leaving safe mode" "$home/logs/master-NameNode.log"; do
        ((SECONDS < 600)) || fail "HDFS stays in safe mode"
        sleep 0.5
    done
}

# The folders that a cluster's owners would have made, and a bucket.
furnish() {
    local staging=/tmp/hadoop-yarn/staging
    hadoop fs -mkdir -p "/user/$(id -un)" /data $staging/history 2> "$home/logs/furnish.log"
    hadoop fs -chmod 1777 /tmp /tmp/hadoop-yarn $staging $staging/history 2>> "$home/logs/furnish.log"
    is_running master-S3 || return 0
    until echo "s3.bucket.create -name data" |
        weed shell -master master:9333 -filer master:8388 2>&1 | grep -q "created bucket"; do
        ((SECONDS < 120)) || fail "the S3 server made no bucket"
        sleep 1
    done
}

down() {
    local file
    check_node "$1"
    for file in "$home/run/$1"-*.pid; do
        [ -e "$file" ] || continue
        kill -KILL "$(< "$file")" 2> /dev/null || :
        while is_running "$(basename "$file" .pid)"; do sleep 0.1; done
        rm "$file"
    done
}

check_node() {
    [[ " master $workers " = *" $1 "* ]] || fail "there is no node $1; there are: master $workers"
}

"$@"
