# Runs one Hadoop task: task.sh FOLDER HADOOP COMMAND...
# Hadoop tells the driver only a failed task's exit status, and keeps its log on the node. So this
# leaves the log's last line in FOLDER. It is a shell script because Python may be what is missing.
folder=$1 hadoop=$2
shift 2

{ { "$@"; echo $? > mces-status; } 2>&1 >&3 | tee mces-log >&2; } 3>&1
status=$(cat mces-status)
[ "$status" = 0 ] && exit 0

cause=$(grep -v -e '^reporter:' -e '^+ ' -e '^[[:space:]]*$' mces-log | tail -n 1)
[ "$status" -le 128 ] && [ -n "$cause" ] || cause="exit status $status"
PATH=$PATH:$HADOOP_HOME/bin:$HADOOP_COMMON_HOME/bin
[ -x "$hadoop" ] || hadoop=hadoop
export HADOOP_CLIENT_OPTS="-Xmx96m -XX:CompressedClassSpaceSize=128m -XX:ReservedCodeCacheSize=64m"
printf 'on %s: %s\n' "$(uname -n)" "$cause" |
    "$hadoop" fs -put -d - "$folder/failed-$mapreduce_task_attempt_id" >&2
exit "${status:-1}"
