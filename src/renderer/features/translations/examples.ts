/** By the example's name: its title, what to try and what it needs, in Chinese. */
export const EXAMPLES: Record<string, [title: string, about: string, needs?: string]> = {
  'kafka-relay': ['Kafka 转发', '点击“运行”，然后在生产者中输入一行。一个批次之内，它就会带着键出现在消费者中。'],
  'avro-orders': [
    'Avro 与模式注册表',
    '点击“运行”，然后在生产者中输入订单，例如 {"id": 1001, "item": "lamp", "price": 19.99}。订单按 avro-orders.avsc 中的模式写成 Avro，再通过内置的模式注册表读回。不符合模式的订单会被跳过，并给出原因。',
  ],
  'click-dashboard': [
    '点击量仪表盘',
    '点击“运行”，再打开“仪表盘”标签页。模拟的点击按页面统计最近十秒的数量，并画成数字、条形图、折线图和表格。在时间线上选择一个批次，即可看到当时的仪表盘。',
  ],
  'flume-event-count': [
    'Flume 事件计数',
    '点击“运行”，然后在左侧输入文本行：每一行都像 Flume agent 那样通过 Avro RPC 推送，每个批次报告收到了多少条。也可以把真实 agent 的 avro sink 指向同一端口。',
  ],
  'popular-hashtags': [
    '热门话题标签',
    '每两秒对最近十秒的话题标签排名，结果显示在输出和“仪表盘”标签页中。帖子是生成的，无需账号。要读取真实帖子，请用 twitter 节点替换“posts”。',
  ],
  'hdfs-word-count': [
    'HDFS 词频统计',
    'Spark 的 HdfsWordCount。把“lines”和“save”指向你的 NameNode，点击“运行”，再用 hdfs dfs -put 放入文件。每个批次的计数会写成一个由 part 文件组成的文件夹。',
    'HDFS 集群',
  ],
  's3-log-errors': [
    'S3 日志中的错误',
    '在“logs”和“save”中填入你的存储桶，点击“运行”，再上传日志（可以是 gzip 压缩的）。其中的错误行会写回存储桶。使用 MinIO 等服务时，请在两个节点中都设置 endpoint。',
    'S3 存储桶',
  ],
  'kinesis-word-count': [
    'Kinesis 词频统计',
    'Spark 的 KinesisWordCountASL。在“records”中填入你的数据流和区域，点击“运行”，再用 aws kinesis put-record 发送句子。每个批次统计其中的单词。',
    'Kinesis 数据流',
  ],
  'zeromq-word-count': [
    'ZeroMQ 词频统计',
    'Bahir 的 ZeroMQWordCount。把一个 PUB 套接字绑定到 tcp://127.0.0.1:5556，点击“运行”，再发布由两帧组成的消息：先是主题 words，然后是一句话。',
    'ZeroMQ 发布者',
  ],
  'flume-polling-event-count': [
    'Flume 拉取事件计数',
    'Spark 的 FlumePollingEventCount。为 agent 配置一个端口为 41415 的 SparkSink，然后点击“运行”。每个批次报告从中拉取了多少条事件。',
    '带 SparkSink 的 Flume agent',
  ],
  'twitter-languages': [
    'X 上的语言',
    '启动 Weir 之前先设置 X_BEARER_TOKEN，然后点击“运行”。每个批次统计与 keywords 匹配的帖子所用的语言。X 会按发送的帖子收费。',
    'X 的 bearer token',
  ],
  'custom-receiver': [
    '自定义接收器',
    '一个 Receiver 类读取套接字，遇到 --END 这一行就停止。点击“运行”，在 nc 中输入几行，再输入 --END。',
  ],
  'folder-word-count': [
    '文件流词频统计',
    '点击“运行”，然后在控制台输入 echo this is a test > test3.txt。管道所在文件夹中的每个新文本文件都只统计一次，无论是写入、复制还是拖入的。',
  ],
  'kafka-word-count': [
    'Kafka 词频统计',
    '点击“运行”，然后在生产者中输入一句话。每个批次的单词会出现在消费者中，键是单词，值是次数。',
  ],
  'queue-filter-sum': [
    '队列流：过滤并求和',
    '队列中有一批 1 到 10，过滤出小于 5 的值再求和，得到 10。点击“运行”，再逐个点击节点，看看记录如何流动。',
  ],
  'queue-remainders': [
    '队列流：按余数计数',
    '把 1 到 100 按除以 10 的余数分组计数。打开“核心”标签页，可以看到 shuffle 前后的两个阶段。',
  ],
  'queue-sum': [
    '队列流：五个批次',
    '队列中有五批 1 到 5，每秒取出一批，所以会打印五次 15。设置 "oneAtATime": false 则一次全部取出，得到 75。',
  ],
  'random-lines': [
    '模拟器发送的随机行',
    '模拟器每秒五次发送 random-lines.txt 中随机的一行。点击“运行”统计每个批次的词频，再改变发送速度，观察批次变大。',
  ],
  'running-word-count': [
    '累计词频统计',
    'updateStateByKey 为每个单词维护总数，并在每个批次给出全部总数，即使没有新数据到来。',
  ],
  'socket-word-count': [
    '套接字词频统计',
    'Spark 的 NetworkWordCount。点击“运行”，然后在 nc 中输入文本行。每个批次统计其间到来的单词。',
  ],
  'unusual-orders': [
    '订单与历史数据连接',
    '点击“运行”，然后在生产者中输入 101,400 这样的订单：客户和金额。每笔订单都会与 unusual-orders.csv 中该客户平时的消费额比较。文件变化后，lookup 会重新读取。',
  ],
  'windowed-word-count': ['窗口词频统计', '每两秒统计一次最近四秒的单词。观察计数上升，再随着旧批次离开窗口而下降。'],
  'word-count': [
    '词频统计',
    '经典的 WordCount，输入是队列中的两批文本行。点击“运行”，再点击节点，查看它的输入和输出。',
  ],
};

/** By the example's name: the Chinese titles of its consoles, in order. A title that is a command needs none. */
export const CONSOLES: Record<string, string[]> = {
  'kafka-relay': ['生产者 · topic1', '消费者 · topic2'],
  'avro-orders': ['生产者 · orders-json', '消费者 · receipts'],
  'kafka-word-count': ['生产者 · sentences', '消费者 · word-counts'],
  'unusual-orders': ['生产者 · orders'],
};
