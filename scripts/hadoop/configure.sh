#!/usr/bin/env bash
# configure.sh HOME JARS WORKERS: lays out a Hadoop home for cluster.sh, with settings and command.
#
# Every safety check keeps Hadoop's default: memory, virtual memory, disks, permissions, quotas and
# safe mode. What is set here is addresses, folders, sizes, and timers that a test could not wait for.
set -euo pipefail
home=$1 jars=$2 count=$3
conf=$home/etc/hadoop
network=198.18.0  # reserved for tests
mkdir -p "$conf" "$home"/{bin,etc/spark,run,share/hadoop/tools/lib,shared,tmp}
mkdir -p "$conf"/webapps/{hdfs,datanode}  # HDFS needs these, and its jar lacks them
ln -s "$jars"/hadoop-streaming-*.jar "$home/share/hadoop/tools/lib"

java_home=${JAVA_HOME:-$(dirname "$(dirname "$(readlink -f "$(command -v java)")")")}
java_home=$(realpath "$java_home")
workers=$(seq -s ' ' -f 'worker%g' "$count")
declare -p java_home jars network workers > "$home/etc/cluster.env"
{
    echo "127.0.0.1 localhost"
    echo "$network.1 master s3"
    for number in $(seq "$count"); do echo "$network.$((number + 1)) worker$number"; done
} > "$home/etc/hosts"

# These JVMs live for seconds, so the time they take to start is what counts.
quick="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Djava.net.preferIPv4Stack=true"
flags="$quick --add-opens=java.base/java.lang=ALL-UNNAMED"
# cluster.sh makes this archive of parsed classes. It counts only if the jars lead the class path.
flags+=" -XX:SharedArchiveFile=$jars.jsa -Xlog:disable"
class_path="$jars/*:$conf"

# Maven Central has Hadoop's classes but not its shell scripts. This starts the same classes.
cat > "$home/bin/hadoop" << END
#!/bin/sh
class_path="$jars/*:\${HADOOP_CONF_DIR:-$conf}\${HADOOP_CLASSPATH:+:\$HADOOP_CLASSPATH}"
case \$1 in
    classpath) echo "\$class_path"; exit ;;
    fs) class=org.apache.hadoop.fs.FsShell ;;
    jar) class=org.apache.hadoop.util.RunJar ;;
    version) class=org.apache.hadoop.util.VersionInfo ;;
    *) class=\$1 ;;
esac
shift
export JAVA_HOME="$java_home" HADOOP_HOME="$home" MALLOC_ARENA_MAX=\${MALLOC_ARENA_MAX:-4}
exec "$java_home/bin/java" $flags -Djava.io.tmpdir="$home/tmp" -Dyarn.log.dir=/data \\
    \$HADOOP_OPTS \$HADOOP_CLIENT_OPTS -cp "\$class_path" "\$class" "\$@"
END
chmod +x "$home/bin/hadoop"

cat > "$conf/log4j.properties" << 'END'
log4j.rootLogger=INFO,console
log4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.target=System.err
log4j.appender.console.layout=org.apache.log4j.PatternLayout
log4j.appender.console.layout.ConversionPattern=%d{ISO8601} %p %c{2}: %m%n
END

# Turns lines of NAME=VALUE into one of Hadoop's XML files.
settings() {
    {
        echo "<configuration>"
        sed -n 's|^\([a-z][^=]*\)=\(.*\)|<property><name>\1</name><value>\2</value></property>|p'
        echo "</configuration>"
    } > "$conf/$1.xml"
}

# With a named endpoint and fixed keys, the S3 client never looks for a cloud.
s3_key=mces-test s3_secret=mces-test-secret
cat > "$home/etc/s3.json" << END
{"identities": [{"name": "test", "actions": ["Admin", "Read", "Write", "List", "Tagging"],
  "credentials": [{"accessKey": "$s3_key", "secretKey": "$s3_secret"}]}]}
END

settings core-site << END
fs.defaultFS=hdfs://master:8020
hadoop.tmp.dir=$home/tmp
ipc.client.connect.retry.interval=300
fs.viewfs.mounttable.cluster.link./data=hdfs://master:8020/data
fs.viewfs.mounttable.cluster.link./tmp=hdfs://master:8020/tmp
fs.viewfs.mounttable.cluster.link./user=hdfs://master:8020/user
fs.s3a.endpoint=http://s3:8333
fs.s3a.endpoint.region=us-east-1
fs.s3a.path.style.access=true
fs.s3a.connection.ssl.enabled=false
fs.s3a.aws.credentials.provider=org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider
fs.s3a.access.key=$s3_key
fs.s3a.secret.key=$s3_secret
fs.s3a.input.stream.type=classic
END

settings hdfs-site << END
dfs.namenode.name.dir=$home/data/names
dfs.datanode.data.dir=/data/hdfs
# A third copy would leave a writer no spare node when one dies.
dfs.replication=$((count < 2 ? 1 : 2))
dfs.heartbeat.interval=1
dfs.namenode.heartbeat.recheck-interval=10000
dfs.client.block.write.locateFollowingBlock.initial.delay.ms=20
dfs.client.block.write.locateFollowingBlock.retries=12
END

settings yarn-site << END
yarn.resourcemanager.hostname=master
yarn.resourcemanager.connect.retry-interval.ms=500
yarn.resourcemanager.nodemanagers.heartbeat-interval-ms=200
yarn.nm.liveness-monitor.expiry-interval-ms=20000
yarn.client.nodemanager-connect.max-wait-ms=2000
yarn.client.nodemanager-connect.retry-interval-ms=1000
yarn.scheduler.minimum-allocation-mb=256
yarn.nodemanager.address=\${yarn.nodemanager.hostname}:8041
yarn.nodemanager.local-dirs=/data/yarn
yarn.nodemanager.log-dirs=/data/logs
yarn.nodemanager.aux-services=mapreduce_shuffle
yarn.nodemanager.resource.memory-mb=$((count > 1 ? 4096 : 6144))
# Left on, this hands both memory checks to cgroups, and without those nothing is ever killed.
yarn.nodemanager.resource.memory.enforced=false
yarn.application.classpath=$jars/*,$conf
END

settings capacity-scheduler << END
yarn.scheduler.capacity.root.queues=default
yarn.scheduler.capacity.root.default.capacity=100
yarn.scheduler.capacity.maximum-am-resource-percent=0.5
yarn.scheduler.capacity.node-locality-delay=-1
yarn.scheduler.capacity.per-node-heartbeat.multiple-assignments-enabled=false
END

settings mapred-site << END
mapreduce.framework.name=yarn
mapreduce.application.classpath=$jars/*,$conf
mapreduce.admin.map.child.java.opts=$flags -cp $class_path:.
mapreduce.admin.reduce.child.java.opts=$flags -cp $class_path:.
mapreduce.client.submit.file.replication=$((count < 2 ? 1 : 2))
mapreduce.client.completion.pollinterval=200
mapreduce.client.progressmonitor.pollinterval=200
mapreduce.jobhistory.address=master:10020
mapreduce.job.reduce.slowstart.completedmaps=1
mapreduce.reduce.shuffle.connect.timeout=5000
yarn.app.mapreduce.am.admin-command-opts=$flags -cp $class_path:.
# For jobs that set none: Java 17's own reservations would not pass the check of virtual memory.
mapred.child.java.opts=-Xmx400m -XX:CompressedClassSpaceSize=128m
yarn.app.mapreduce.am.command-opts=-Xmx1024m -XX:CompressedClassSpaceSize=128m
yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms=200
END

cat > "$home/etc/spark/spark-defaults.conf" << END
spark.master yarn
spark.ui.enabled false
spark.yarn.populateHadoopClasspath false
spark.yarn.report.interval 200ms
spark.yarn.scheduler.heartbeat.interval-ms 300
spark.driver.defaultJavaOptions $quick
spark.executor.defaultJavaOptions $quick
spark.yarn.am.extraJavaOptions $quick
END
