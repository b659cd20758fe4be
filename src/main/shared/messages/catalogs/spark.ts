import { defineMessages } from '../catalog.ts';

/** What Weir says about running a pipeline on a Spark cluster. */
export const messages = defineMessages('spark', {
  cannotRunOnCluster: ['it cannot run on a cluster.', '它无法在集群上运行。'],
  cannotBeChanged: [
    'A run on a cluster cannot be changed. Stop it, and start it again.',
    '集群上的运行无法修改。请先停止，再重新启动。',
  ],
  notInHistory: ['The batch is not in the history: {reason}', '该批次未能写入历史：{reason}'],
  needsSharedCheckpoint: [
    'This pipeline needs a checkpoint that every executor can write. Name a folder on HDFS, S3 or a shared drive with --conf spark.weir.checkpoint=ADDRESS.',
    '此管道需要一个所有执行器都能写入的检查点。请用 --conf spark.weir.checkpoint=ADDRESS 指定 HDFS、S3 或共享驱动器上的文件夹。',
  ],
  resumesCheckpoint: [
    "It goes on from Spark's checkpoint in {checkpoint}.",
    '从 {checkpoint} 中的 Spark 检查点继续运行。',
  ],
  startsCheckpoint: ["It starts Spark's checkpoint in {checkpoint}.", '在 {checkpoint} 中新建 Spark 检查点。'],
  notRecorded: ['the batch ran on a cluster', '该批次是在集群上运行的'],
  badAddress: [
    "{master} is not the address of a master. Write it as spark://HOST:7077, as at the top of the master's web page.",
    '{master} 不是 master 的地址。请写成 spark://HOST:7077，与 master 网页顶部显示的一致。',
  ],
  notAMaster: [
    "{master} is not a cluster's master. Write spark://HOST:7077, yarn or k8s://URL.",
    '{master} 不是集群的 master。请写 spark://HOST:7077、yarn 或 k8s://URL。',
  ],
  badProperty: [
    'Spark property {number} is not spark.KEY=VALUE. Write it like spark.cores.max=8.',
    '第 {number} 个 Spark 属性不是 spark.KEY=VALUE 的形式。请写成 spark.cores.max=8 这样。',
  ],
  clientModeOnly: [
    'This driver runs here, in client mode. For cluster mode, use "weir package".',
    '此驱动程序以 client 模式在本机运行。如需 cluster 模式，请使用 "weir package"。',
  ],
  nothingListens: ['nothing listens on port {port} of {host}', '{host} 的 {port} 端口上没有程序在监听'],
  noSuchHost: ['no host is named {host}', '没有名为 {host} 的主机'],
  noAnswer: ['{host} does not answer', '{host} 没有响应'],
  masterUnreachable: [
    'The master {master} cannot be reached: {cause}. Start it, or use the address at the top of its web page.',
    '无法连接 master {master}：{cause}。请启动它，或使用其网页顶部的地址。',
  ],
  twoCauses: ['{first}, and {second}', '{first}，且{second}'],
  applicationEnded: ['the Spark application has ended.', 'Spark 应用已结束。'],
  buildingRunner: [
    'Building the runner for this Spark, which is done once.',
    '正在为此 Spark 构建运行器，只需构建一次。',
  ],
  notBuilt: [
    'The code for the executors is not built. Run "npm run build".',
    '执行器所需的代码尚未构建。请运行 "npm run build"。',
  ],
  sparkNotFound: [
    'Spark was not found. Install the version that the cluster runs, and set SPARK_HOME to its folder or put spark-submit on the path.',
    '找不到 Spark。请安装与集群相同的版本，并把 SPARK_HOME 设为其文件夹，或把 spark-submit 加入 PATH。',
  ],
  badSparkHome: [
    "SPARK_HOME is {folder}, which has no bin/{name}. Set it to Spark's own folder.",
    'SPARK_HOME 是 {folder}，其中没有 bin/{name}。请把它设为 Spark 自己的文件夹。',
  ],
  installJava: [
    'Install the Java that this Spark needs, 17 or later for Spark 4, and set JAVA_HOME to its folder.',
    '请安装此 Spark 所需的 Java（Spark 4 需要 17 或更高版本），并把 JAVA_HOME 设为其文件夹。',
  ],
  javaNotFound: ['Java was not found. {remedy}', '找不到 Java。{remedy}'],
  badJavaHome: [
    'JAVA_HOME is {folder}, which has no bin/{java}. {remedy}',
    'JAVA_HOME 是 {folder}，其中没有 bin/{java}。{remedy}',
  ],
  versionsNeeded: [
    'Weir needs Spark 3.5 or later, and a Java that this Spark supports.',
    'Weir 需要 Spark 3.5 或更高版本，以及该 Spark 支持的 Java。',
  ],
  cannotCompile: [
    "The Spark in {folder} could not compile Weir's runner. {remedy}\n{output}",
    '{folder} 中的 Spark 无法编译 Weir 的运行器。{remedy}\n{output}',
  ],
  cannotStart: [
    'The Spark in {folder} could not start. {remedy}\n{output}',
    '{folder} 中的 Spark 无法启动。{remedy}\n{output}',
  ],
  endedWithError: [
    'the Spark application has ended: {cause} Its log is {log}. Start the run again.',
    'Spark 应用已结束：{cause} 日志位于 {log}。请重新开始运行。',
  ],
  endedSilently: [
    'the Spark application has ended. Its log is {log}. Start the run again.',
    'Spark 应用已结束。日志位于 {log}。请重新开始运行。',
  ],
  noCoresYet: [
    'Spark has given this application no cores yet. Look at the master\'s page: other applications may hold them all, no worker may have "spark.executor.memory" free, or the workers may be unable to reach this machine ("spark.driver.host").',
    'Spark 还没有给此应用分配核心。请查看 master 的网页：核心可能全被其他应用占用，可能没有 worker 剩有足够的 "spark.executor.memory"，也可能 worker 无法连接本机（"spark.driver.host"）。',
  ],
  noPipeline: ['no pipeline is running.', '没有管道在运行。'],
  stoppedWaiting: ['Stopped while waiting for the cluster.', '等待集群时已停止。'],
  failedOnCluster: ['on the cluster: {reason}', '集群上出错：{reason}'],
  submitting: ['Submitting to {master}.', '正在提交到 {master}。'],
  fewerCores: [
    'Spark gave {cores} of the {asked} cores that were asked for.',
    '请求了 {asked} 个核心，Spark 只给了 {cores} 个。',
  ],
  lostExecutor: [
    'Lost executor {loss} Spark runs its tasks elsewhere.',
    '执行器丢失：{loss} Spark 会在别处运行它的任务。',
  ],
  lostLastExecutor: [
    'Lost executor {loss} No core is left, so batches wait for a new one.',
    '执行器丢失：{loss} 已没有核心可用，批次将等待新的核心。',
  ],
  application: ['The Spark application is {application}.', 'Spark 应用为 {application}。'],
  applicationWithUi: [
    'The Spark application is {application}, with its UI at {ui}.',
    'Spark 应用为 {application}，其界面位于 {ui}。',
  ],
  newerCheckpoint: [
    "Spark's checkpoint is from a newer Weir. Use that one.",
    'Spark 检查点来自更新版本的 Weir。请使用那个版本。',
  ],
  intervalChanged: ['"batchInterval" has changed', '“batchInterval”已更改'],
  nodeAdded: ['node "{node}" is new', '节点“{node}”是新增的'],
  nodeRemoved: ['node "{node}" is gone', '节点“{node}”已被删除'],
  nodeChanged: ['node "{node}" has changed in what it reads or keeps', '节点“{node}”读取或保存的内容已更改'],
  checkpointUnfit: [
    "Spark's checkpoint in {folder} does not fit this pipeline: {difference}. Undo that, or start over with --fresh.",
    '{folder} 中的 Spark 检查点与此管道不符：{difference}。请撤销该更改，或用 --fresh 重新开始。',
  ],
  unreadableCheckpoint: [
    "Spark's checkpoint in {folder} cannot be read {reason} If another version of Spark wrote it, start over with --fresh.",
    '无法读取 {folder} 中的 Spark 检查点。{reason}如果它是由其他版本的 Spark 写入的，请用 --fresh 重新开始。',
  ],
  runHasStopped: ['the run has stopped.', '运行已停止。'],
  receivingFrom: ['Receiving from {address}', '正在从 {address} 接收'],
  retriesEachBatch: ['{reason} Trying again at each batch.', '{reason}（每个批次都会重试）'],
  batchHasFailed: ['the batch has failed.', '该批次已失败。'],
  staleTask: ['this task belongs to a pipeline that has ended.', '此任务所属的管道已结束。'],
  executorCannotReachBroker: [
    'the executor on {machine} cannot reach the embedded broker. {remedy}',
    '{machine} 上的执行器无法连接内置 Broker。{remedy}',
  ],
  executorCannotReachRegistry: [
    'the executor on {machine} cannot reach the embedded schema registry. Give the node a "registry" that the executors can reach.',
    '{machine} 上的执行器无法连接内置模式注册表。请为该节点设置执行器能连接的“registry”。',
  ],
  taskDropped: ['Spark gave up the task.', 'Spark 放弃了该任务。'],
  embeddedBrokerRemedy: [
    'Give the node "brokers" or a "connection" that the executors can reach.',
    '请为该节点设置执行器能连接的“brokers”或“connection”。',
  ],
  livesInScript: ['it lives in the script that made it. Replace it.', '它存在于创建它的脚本中。请替换它。'],
  switchToKafka: ['Use "kafka".', '请改用“kafka”。'],
  relayThroughKafka: [
    'Run it here into a Kafka topic, and read that there.',
    '请在本机运行它并写入 Kafka 主题，再在集群上读取该主题。',
  ],
  localReceiver: ["Weir's receivers run only on this machine. {remedy}", 'Weir 的接收器只能在本机运行。{remedy}'],
  outputErrorsUnreadable: [
    'outputs come last there, so no node can read their errors. Set "onError" to "skip".',
    '集群上输出最后执行，因此没有节点能读取其错误。请把“onError”设为“skip”。',
  ],
  embeddedBrokerIsLocal: [
    'it uses the embedded broker, which only this machine can reach. {remedy}',
    '它使用了只有本机能连接的内置 Broker。{remedy}',
  ],
  needsSharedPath: [
    'needs {path} on a drive that every executor has mounted at that path.',
    '要求 {path} 位于所有执行器都以该路径挂载的驱动器上。',
  ],
  exactlyOnce: ['exactly once', '精确一次'],
  atLeastOnce: ['at least once', '至少一次'],
  writes: ['writes {guarantee}.', '的写入保证为{guarantee}。'],
  writesFromExecutors: [
    'writes {guarantee}, from the executors. A task that Spark runs again writes its records again.',
    '由执行器写入，保证为{guarantee}。Spark 重新运行的任务会再次写入其记录。',
  ],
  tooFewCores: [
    '{receivers} {receivers|receiver holds|receivers each hold} a core, and the application has {cores}, so no batch would run. Give it {needed} or more: raise spark.cores.max, or add workers.',
    '{receivers} 个接收器各占用一个核心，而应用只有 {cores} 个核心，因此批次无法运行。请提供至少 {needed} 个：调大 spark.cores.max，或增加 worker。',
  ],
  cannotRunThere: ['cannot run there: {reason}', '无法在集群上运行：{reason}'],
  importsNeeded: [
    'The code imports {imports}, which every executor must find from {folder}, or on its NODE_PATH.',
    '代码导入了 {imports}，每个执行器都必须能从 {folder} 或其 NODE_PATH 中找到它们。',
  ],
  remarkOnNode: ['node "{node}" {text}', '节点“{node}”{text}'],
});
