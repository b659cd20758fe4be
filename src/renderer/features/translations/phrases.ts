// What the checker and the sources say, which comes to the page as English text. `{a}` stands for a part that is kept
// as it is, and `{A}` for one that is itself a phrase. The first that fits is used.

const JSON_FAULTS = {
  'bad JSON at line {a}, column {b}: {C}.': '第 {a} 行第 {b} 列的 JSON 有误：{C}。',
  'a comma is missing': '缺少逗号',
  'Put one between the two items.': '请在两项之间加上逗号。',
  'a colon is missing': '缺少冒号',
  'Put one after the name.': '请在名称后加上冒号。',
  'a "{a}" is missing': '缺少“{a}”',
  'Close the object.': '请闭合该对象。',
  'Close the list.': '请闭合该列表。',
  'a name is expected': '此处应为名称',
  'Put names in double quotes, with no comma after the last item.': '名称要放在双引号中，最后一项之后不能有逗号。',
  'a value is expected': '此处应为值',
  'Add one, or remove the comma after the last item.': '请补上值，或删除最后一项之后的逗号。',
  'JSON has no comments': 'JSON 不支持注释',
  'Remove it, or use "description".': '请删除注释，或改用“description”。',
  'a text has no closing quote': '文本缺少结束引号',
  'Close it on the same line, and write line breaks as \\n.': '请在同一行内结束文本，换行写作 \\n。',
  'a backslash starts no escape': '反斜杠之后不是有效的转义',
  'Write each backslash twice, as in {a}.': '每个反斜杠要写两次，例如 {a}。',
  'this is not JSON': '这不是 JSON',
  'Put names and text in straight double quotes, and use ASCII commas and colons.':
    '名称和文本请使用英文双引号，逗号和冒号也要用半角。',
  'the file is empty.': '文件是空的。',
  'Start from a copy of an example.': '可以从某个示例的副本开始。',
  'this is not a pipeline.': '这不是管道。',
  'A pipeline is an object with "name", "batchInterval" and "nodes".':
    '管道是一个含有“name”“batchInterval”和“nodes”的对象。',
};

const WIRING = {
  'there is no node type "{a}".': '没有名为“{a}”的节点类型。',
  'Did you mean "{a}"?': '是不是想写“{a}”？',
  'Use one of: {a}.': '请使用其中之一：{a}。',
  'two nodes have this id.': '有两个节点使用此 id。',
  'Rename one of them.': '请重命名其中一个。',
  '{a} is a source and takes no input.': '{a} 是数据源，不接受输入。',
  'Remove "inputs".': '请删除“inputs”。',
  '{a} takes {B}, but has none.': '{a} 需要 {B}，但目前没有。',
  '{a} takes {B}, but has {c}.': '{a} 需要 {B}，但目前有 {c} 个。',
  'one input': '1 个输入',
  '{a} inputs': '{a} 个输入',
  '{a} inputs or more': '{a} 个或更多输入',
  'List the nodes it reads, as in {a}.': '请列出它读取的节点，例如 {a}。',
  'Merge streams with union first.': '请先用 union 合并各个流。',
  'its input "{a}" does not exist.': '它的输入“{a}”不存在。',
  'its input "{a}" is an output, which gives no records.': '它的输入“{a}”是输出节点，不产生记录。',
  'Read what "{a}" reads instead.': '请改为读取“{a}”的输入。',
  'it is part of a cycle: {a}.': '它处在一个环中：{a}。',
  'Remove one of these inputs: records flow only one way.': '请去掉其中一条连线：记录只能单向流动。',
  'the pipeline has no output, so it would compute nothing.': '管道没有输出操作，因此不会进行任何计算。',
  'Add one, such as {a}.': '请添加一个，例如 {a}。',
  'nothing reads its records.': '没有节点读取它的记录。',
  'Connect it to an output, or remove it.': '请把它连到输出节点，或将其删除。',
  'its errors are routed, but nothing reads them.': '它的错误已转入错误流，但没有节点读取。',
  'Give a node {a}.': '请为某个节点设置 {a}。',
  "{a} {b} is not a multiple of its input's interval, {c}.": '{a} {b} 不是其输入间隔 {c} 的整数倍。',
  'Use {a} or {b}.': '请使用 {a} 或 {b}。',
  'Use a relative path.': '请使用相对路径。',
  'Use {a}.': '请使用 {a}。',
  '{A} on Spark, where {b} would receive records and never process them.':
    '在 Spark 上，{A}；{b} 只会接收记录，永远不会处理。',
  '{A} on Spark. With "receiversTakeCores", {b} has no core left, so no batch is processed.':
    '在 Spark 上，{A}。开启“receiversTakeCores”后，{b} 没有剩余的核心，不会处理任何批次。',
  '1 receiver needs {a}': '1 个接收器需要 {a}',
  '{a} receivers need {b}': '{a} 个接收器需要 {b}',
  'It runs here as it is. Set "master" to "{a}" to suit both.': '在这里可以照常运行。把“master”设为“{a}”则两者都适用。',
  'Set "master" to "{a}", or turn "receiversTakeCores" off.': '请把“master”设为“{a}”，或关闭“receiversTakeCores”。',
};

const SETTINGS = {
  '{A} has no setting "{b}".': '{A} 没有“{b}”这项设置。',
  'a pipeline': '管道',
  'Its settings are {a}.': '可用的设置有 {a}。',
  'It has none.': '它没有任何设置。',
  '"{a}" is missing.': '缺少“{a}”。',
  '{A} For example, {b}.': '{A}例如 {b}。',
  '"{a}" must be {B}, not {c}.': '“{a}”必须是{B}，而不是 {c}。',
  'some text': '非空文本',
  'a path': '路径',
  'a whole number from {a} to {b}': '从 {a} 到 {b} 的整数',
  'a whole number from {a} up': '不小于 {a} 的整数',
  'a duration of {a} or more': '不短于 {a} 的时长',
  'a list of at least one name': '至少含一个名称的列表',
  'one of {a}': '以下之一：{a}',
  'local, local[*] or local[n] with n from 1 to {a}': ' local、local[*] 或 local[n]（n 为 1 到 {a}）',
  'Write "local[2]" for two cores.': '两个核心写作“local[2]”。',
  'Write it like "500ms", "2s", "5m" or "1h".': '写法如“500ms”“2s”“5m”或“1h”。',
  '"{a}" comes from the environment variable {b}, which is not set.': '“{a}”取自环境变量 {b}，但该变量未设置。',
  'Set {a} before starting Weir.': '请在启动 Weir 之前设置 {a}。',
  '"{a}" has a syntax error on line {b}: {c}.': '“{a}”第 {b} 行有语法错误：{c}。',
  '"{a}" is not a function.': '“{a}”不是函数。',
  'That looks like Python. {A}': '这看起来是 Python。{A}',
  'Write a JavaScript function, such as {a}.': '请写一个 JavaScript 函数，例如 {a}。',
  '"{a}" is an async function, and this node cannot wait for one.': '“{a}”是 async 函数，而此节点无法等待它。',
  'Remove "async". Use lookup to read stored data, and foreachPartition or toHttp to call a service.':
    '请去掉“async”。读取已存储的数据用 lookup，调用服务用 foreachPartition 或 toHttp。',
};

const FIELDS = {
  'no field "{a}" was found in the records sampled, so it counts as blank.':
    '抽样的记录中没有字段“{a}”，因此按空值处理。',
  'The fields are {a}.': '现有的字段是 {a}。',
  'Put parseJson, parseCsv or extract before this node.': '请在此节点之前加上 parseJson、parseCsv 或 extract。',
};

const STATUSES = {
  Starting: '正在启动',
  Receiving: '正在接收',
  'Connecting to {a}': '正在连接 {a}',
  'Connected to {a}': '已连接到 {a}',
  'Listening on {a}, no {b}': '正在监听 {a}，没有连接',
  'Listening on {a}, {b} {c}': '正在监听 {a}，{b} 个连接',
  '{A} Trying again in {b}.': '{A}{b} 后重试。',
  '{a} closed the connection.': '{a} 关闭了连接。',
  'Nothing is listening on {a}. Start a server with "{b}" in a Weir console, or "{c}" in a shell.':
    '{a} 上没有程序在监听。请在 Weir 控制台中运行“{b}”，或在终端中运行“{c}”。',
  'Nothing is listening on {a}. Start the Flume agent, or check the hostname and port of its SparkSink.':
    '{a} 上没有程序在监听。请启动 Flume agent，或检查其 SparkSink 的主机名和端口。',
  'Nothing is listening on {a}. Start the sender, or set "bind" if it connects and does not bind.':
    '{a} 上没有程序在监听。请启动发送方；如果它是连接方而不是绑定方，请设置“bind”。',
  'Port {a} is taken. Stop what listens there, or set "port" to {b}, which is free.':
    '端口 {a} 已被占用。请停止占用它的程序，或把“port”改为空闲的 {b}。',
  'Cannot reach {a} at {b} ({c}). Check the network and "{d}".': '无法连接 {b} 上的 {a}（{c}）。请检查网络和“{d}”。',
  'Cannot reach {a} ({b}). Check the network and "{c}".': '无法连接 {a}（{b}）。请检查网络和“{c}”。',
  'Polling {a}': '正在从 {a} 拉取',
  'Sending to {a}': '正在发送到 {a}',
  'Watching {a}': '正在监视 {a}',
  'Waiting for {a}, which does not exist yet': '正在等待 {a}，它还不存在',
  'Waiting for {a} to be created': '正在等待创建 {a}',
  'Waiting for Kafka to answer': '正在等待 Kafka 响应',
  'Reading 1 partition': '正在读取 1 个分区',
  'Reading {a} partitions': '正在读取 {a} 个分区',
};

export const PHRASES: Record<string, string> = { ...JSON_FAULTS, ...WIRING, ...SETTINGS, ...FIELDS, ...STATUSES };
