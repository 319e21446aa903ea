#!/usr/bin/env bash
# configure.sh HOME JARS: lays out a Hadoop home for cluster.sh, with its settings and its command.
set -euo pipefail
home=$1 jars=$2
conf=$home/etc/hadoop
mkdir -p "$conf" "$home/bin" "$home/share/hadoop/tools/lib" "$home/tmp"
mkdir -p "$conf"/webapps/{hdfs,datanode}  # HDFS needs these, and its jar lacks them
ln -s "$jars"/hadoop-streaming-*.jar "$home/share/hadoop/tools/lib"

java_home=${JAVA_HOME:-$(dirname "$(dirname "$(readlink -f "$(command -v java)")")")}
# These JVMs live for seconds, so the time they take to start is what counts.
flags="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Djava.net.preferIPv4Stack=true"
flags+=" --add-opens=java.base/java.lang=ALL-UNNAMED"
# cluster.sh makes this archive of parsed classes. It counts only if the jars lead the class path.
flags+=" -XX:SharedArchiveFile=$jars.jsa -Xlog:disable"
class_path="$jars/*:$conf"

# Maven Central has Hadoop's classes but not its shell scripts. This starts the same classes.
cat > "$home/bin/hadoop" << END
#!/bin/sh
case \$1 in
    fs) class=org.apache.hadoop.fs.FsShell ;;
    jar) class=org.apache.hadoop.util.RunJar ;;
    version) class=org.apache.hadoop.util.VersionInfo ;;
    *) class=\$1 ;;
esac
shift
export JAVA_HOME="$java_home" HADOOP_HOME="$home"
exec "$java_home/bin/java" $flags -Djava.io.tmpdir="$home/tmp" -Dyarn.log.dir="$home/logs" \\
    \$HADOOP_OPTS -cp "$class_path" "\$class" "\$@"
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

settings core-site << END
fs.defaultFS=hdfs://localhost:8020
hadoop.tmp.dir=$home/data
ipc.client.connect.retry.interval=200
ipc.client.connect.max.retries=50
END

settings hdfs-site << END
dfs.replication=1
dfs.namenode.safemode.extension=0
dfs.client.block.write.locateFollowingBlock.initial.delay.ms=20
dfs.client.block.write.locateFollowingBlock.retries=12
END

settings yarn-site << END
yarn.resourcemanager.hostname=localhost
yarn.resourcemanager.connect.retry-interval.ms=500
yarn.resourcemanager.nodemanagers.heartbeat-interval-ms=100
yarn.scheduler.minimum-allocation-mb=256
yarn.nodemanager.hostname=localhost
yarn.nodemanager.aux-services=mapreduce_shuffle
# An application master, and a task for each core.
yarn.nodemanager.resource.memory-mb=$((1024 + 2048 * $(nproc)))
yarn.nodemanager.vmem-check-enabled=false
yarn.nodemanager.disk-health-checker.max-disk-utilization-per-disk-percentage=100
yarn.application.classpath=$jars/*,$conf
END

settings capacity-scheduler << END
yarn.scheduler.capacity.root.queues=default
yarn.scheduler.capacity.root.default.capacity=100
yarn.scheduler.capacity.maximum-am-resource-percent=0.5
yarn.scheduler.capacity.node-locality-delay=-1
END

settings mapred-site << END
mapreduce.framework.name=yarn
mapreduce.application.classpath=$jars/*,$conf
mapreduce.admin.map.child.java.opts=$flags -cp $class_path:.
mapreduce.admin.reduce.child.java.opts=$flags -cp $class_path:.
mapreduce.client.submit.file.replication=1
mapreduce.client.completion.pollinterval=200
mapreduce.client.progressmonitor.pollinterval=200
mapreduce.jobhistory.address=localhost:10020
# A second attempt gains nothing on the same machine.
mapreduce.map.speculative=false
mapreduce.reduce.speculative=false
mapreduce.job.reduce.slowstart.completedmaps=1
yarn.app.mapreduce.am.resource.mb=1024
yarn.app.mapreduce.am.admin-command-opts=$flags -cp $class_path:.
yarn.app.mapreduce.am.command-opts=-Xmx512m
yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms=100
END
