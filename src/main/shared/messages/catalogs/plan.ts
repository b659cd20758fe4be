import { defineMessages } from '../catalog.ts';

/**
 * What the checker says of a pipeline file, and what an edit does to a checkpoint. A problem's message starts with a
 * small letter, since it may follow the name of its node. The suggestion that goes with it comes next in this list.
 */
export const messages = defineMessages('plan', {
  problem: ['{file}: {text}', '{file}：{text}'],
  warning: ['{file}: warning: {text}', '{file}：警告：{text}'],

  // JSON syntax
  emptyFile: ['the file is empty.', '文件是空的。'],
  copyExample: ['Start from a copy of an example.', '可以从某个示例的副本开始。'],
  invalidJson: ['the file is not valid JSON.', '文件不是有效的 JSON。'],
  badJsonAt: [
    'bad JSON at line {line}, column {column}: {fault}.',
    '第 {line} 行第 {column} 列的 JSON 有误：{fault}。',
  ],
  commaMissing: ['a comma is missing', '缺少逗号'],
  addComma: ['Put one between the two items.', '请在两项之间加上逗号。'],
  colonMissing: ['a colon is missing', '缺少冒号'],
  addColon: ['Put one after the name.', '请在名称后加上冒号。'],
  bracketMissing: ['a "{bracket}" is missing', '缺少 "{bracket}"'],
  closeObject: ['Close the object.', '请闭合该对象。'],
  closeList: ['Close the list.', '请闭合该列表。'],
  nameExpected: ['a name is expected', '此处应为名称'],
  quoteNames: [
    'Put names in double quotes, with no comma after the last item.',
    '名称要放在双引号中，最后一项之后不能有逗号。',
  ],
  valueExpected: ['a value is expected', '此处应为值'],
  addValue: ['Add one, or remove the comma after the last item.', '请补上值，或删除最后一项之后的逗号。'],
  textAfterEnd: ['there is more after the closing "}"', '结尾的 "}" 之后还有内容'],
  removeTextAfterEnd: ['Remove it, or check that the brackets match.', '请将其删除，或检查括号是否配对。'],
  commentInJson: ['JSON has no comments', 'JSON 不支持注释'],
  removeComment: ['Remove it, or use "description".', '请删除注释，或改用“description”。'],
  unclosedText: ['a text has no closing quote', '文本缺少结束引号'],
  closeText: ['Close it on the same line, and write line breaks as \\n.', '请在同一行内结束文本，换行写作 \\n。'],
  badEscape: ['a backslash starts no escape', '反斜杠之后不是有效的转义'],
  badUnicodeEscape: ['\\u needs four hex digits', '\\u 之后需要四位十六进制数字'],
  doubleBackslashes: ['Write each backslash twice, as in "{example}".', '每个反斜杠要写两次，例如 "{example}"。'],
  controlCharacter: ['a text holds a control character', '文本中含有控制字符'],
  escapeTab: ['Write a tab as \\t.', '制表符请写作 \\t。'],
  notJson: ['this is not JSON', '这不是 JSON'],
  writeAsciiPunctuation: [
    'Put names and text in straight double quotes, and use ASCII commas and colons.',
    '名称和文本请使用英文双引号，逗号和冒号也要用半角。',
  ],

  // The top of the file
  notPipeline: ['this is not a pipeline.', '这不是管道。'],
  pipelineShape: [
    'A pipeline is an object with "name", "batchInterval" and "nodes".',
    '管道是一个含有“name”“batchInterval”和“nodes”的对象。',
  ],
  formatTooNew: [
    'the file has format {format}, and this Weir reads up to {newest}.',
    '文件的格式版本是 {format}，而此版本的 Weir 最高只能读取 {newest}。',
  ],
  updateWeir: ['Update Weir.', '请升级 Weir。'],
  unknownFormat: ['there is no format {format}.', '不存在格式版本 {format}。'],
  writeFormat: ['Write "format": {format}.', '请写成 "format": {format}。'],
  fieldIgnored: ['"{field}" cannot be read, and is ignored.', '无法读取“{field}”，已将其忽略。'],
  rewriteOrRemove: ['Write it like {example}, or remove it.', '请写成 {example} 这样的形式，或将其删除。'],
  localMaster: [
    'local, local[*] or local[n] with n from 1 to {max}',
    ' local、local[*] 或 local[n]（n 为 1 到 {max}）',
  ],
  writeTwoCores: ['Write "local[2]" for two cores.', '两个核心写作 "local[2]"。'],
  nameWithoutPrefix: ['a name that does not begin with "{prefix}"', '不以 "{prefix}" 开头的名称'],
  prefixReserved: ['Such names are for imported Spark jobs.', '这类名称专用于导入的 Spark 作业。'],
  shortName: [
    'at most {max} characters on one line, with no space at either end',
    '不超过 {max} 个字符且首尾没有空格的单行文本',
  ],

  // Each node on its own
  noNodes: ['"nodes" must be a list with a source and an output in it.', '“nodes”必须是包含数据源和输出的列表。'],
  nodeShape: [
    'Write each like { "id": "words", "type": "splitWords", "inputs": ["lines"] }.',
    '每个节点请写成 { "id": "words", "type": "splitWords", "inputs": ["lines"] } 这样的形式。',
  ],
  tooManyNodes: ['there are {count} nodes, and the limit is {max}.', '共有 {count} 个节点，而上限是 {max} 个。'],
  splitPipeline: ['Split the pipeline.', '请拆分此管道。'],
  idMissing: ['node number {number} has no "id" in text.', '第 {number} 个节点没有文本形式的“id”。'],
  duplicateId: ['two nodes have this id.', '有两个节点使用此 id。'],
  renameOne: ['Rename one of them.', '请重命名其中一个。'],
  invalidId: [
    'an id has 1 to 80 characters, no dot, and no space at either end.',
    'id 应为 1 到 80 个字符，不含点号，首尾也不能有空格。',
  ],
  rename: ['Rename it.', '请将其重命名。'],
  invalidInputs: [
    '"inputs" must be a list of node ids, not {given}.',
    '“inputs”必须是节点 id 的列表，而不是 {given}。',
  ],
  writeInputs: ['Write "inputs": {inputs}.', '请写成 "inputs": {inputs}。'],
  typeMissing: ['"type" is missing.', '缺少“type”。'],
  unknownType: ['there is no node type "{type}".', '没有名为“{type}”的节点类型。'],
  weirCallsIt: ['Weir calls it "{name}".', '它在 Weir 中叫作“{name}”。'],
  errorPolicyIgnored: [
    'its function gets many records at once, so what it throws fails the batch whatever "onError" says.',
    '它的函数一次接收多条记录，因此无论“onError”如何设置，函数抛出的错误都会使批次失败。',
  ],
  catchInFunction: ['Catch the error inside the function.', '请在函数内部捕获错误。'],
  unknownErrorPolicy: ['"onError" cannot be {given}.', '“onError”不能是 {given}。'],
  errorsNotRouted: [
    '"{stream}" is read, but "onError" is "{policy}".',
    '有节点读取“{stream}”，但“onError”是 "{policy}"。',
  ],
  routeErrors: ['Set "onError": "route".', '请设置 "onError": "route"。'],
  errorsUnread: ['its errors are routed, but nothing reads them.', '它的错误已转入错误流，但没有节点读取。'],
  readErrors: ['Give a node "inputs": ["{stream}"].', '请为某个节点设置 "inputs": ["{stream}"]。'],

  // Settings
  unknownNodeSetting: ['{type} has no setting "{setting}".', '{type} 没有“{setting}”这项设置。'],
  unknownPipelineSetting: ['a pipeline has no setting "{setting}".', '管道没有“{setting}”这项设置。'],
  knownSettings: ['Its settings are {settings}.', '可用的设置有 {settings}。'],
  noSettings: ['It has none.', '它没有任何设置。'],
  settingMissing: ['"{setting}" is missing.', '缺少“{setting}”。'],
  settingExample: ['For example, "{setting}": {example}.', '例如 "{setting}": {example}。'],
  secretInFile: [
    '"{setting}" is a secret, and may not stand in the file.',
    '“{setting}”是机密信息，不能直接写在文件中。',
  ],
  moveSecret: [
    'Write "{setting}": { "env": "NAME" }, and set that variable.',
    '请写成 "{setting}": { "env": "NAME" }，并设置该环境变量。',
  ],
  variableUnset: [
    '"{setting}" comes from the environment variable {variable}, which is not set.',
    '“{setting}”取自环境变量 {variable}，但该变量未设置。',
  ],
  setVariable: ['Set {variable} before starting Weir.', '请在启动 Weir 之前设置 {variable}。'],
  variableInvalid: [
    '"{setting}" cannot use the value of the environment variable {variable}.',
    '“{setting}”无法使用环境变量 {variable} 的值。',
  ],
  settingInvalid: ['"{setting}" {reason}', '“{setting}”{reason}'],

  // The reasons for `settingInvalid`, with their suggestions
  invalidFileAddress: ['is not a file address on this system: {path}.', '不是此系统上有效的文件地址：{path}。'],
  writeFileAddress: ['Write it like file:///data/input.', '请写成 file:///data/input 这样的形式。'],
  windowsPath: [
    'is a Windows path, and this is not Windows: {path}.',
    '是 Windows 路径，而当前系统不是 Windows：{path}。',
  ],
  writeRelativePath: ['Use a relative path.', '请使用相对路径。'],
  syntaxError: ['has a syntax error on line {line}: {reason}.', '第 {line} 行有语法错误：{reason}。'],
  moduleOnly: ['only an ES module could hold this', '这段代码只能出现在 ES 模块中'],
  fixSetup: [
    'Mend the code. It may hold imports and declarations, but no top-level await.',
    '请修正代码。其中可以有导入和声明，但不能有顶层 await。',
  ],
  notFunction: ['is not a function.', '不是函数。'],
  looksLikePython: ['That looks like Python.', '这看起来是 Python。'],
  writeFunction: ['Write a JavaScript function.', '请写一个 JavaScript 函数。'],
  writeFunctionLike: ['Write a JavaScript function, such as {example}.', '请写一个 JavaScript 函数，例如 {example}。'],
  returnsTuple: [
    'returns ({items}), which in JavaScript is only its last part.',
    '返回 ({items})，而这在 JavaScript 中只是其最后一项。',
  ],
  writeArray: ['Write [{items}].', '请写成 [{items}]。'],
  asyncFunction: ['is an async function, and this node cannot wait for one.', '是 async 函数，而此节点无法等待它。'],
  removeAsync: [
    'Remove "async". Use lookup to read stored data, and foreachPartition or toHttp to call a service.',
    '请去掉 "async"。读取已存储的数据用 lookup，调用服务用 foreachPartition 或 toHttp。',
  ],

  // Wiring
  sourceWithInput: ['{type} is a source and takes no input.', '{type} 是数据源，不接受输入。'],
  removeInputs: ['Remove "inputs".', '请删除“inputs”。'],
  noInputs: ['{type} takes {expected}, but has none.', '{type} 需要 {expected}，但目前没有。'],
  wrongInputCount: ['{type} takes {expected}, but has {count}.', '{type} 需要 {expected}，但目前有 {count} 个。'],
  oneInput: ['one input', '1 个输入'],
  severalInputs: ['{count} inputs', '{count} 个输入'],
  inputsOrMore: ['{inputs} or more', '{inputs}或更多'],
  listInputs: ['List the nodes it reads, as in "inputs": ["lines"].', '请列出它读取的节点，例如 "inputs": ["lines"]。'],
  mergeFirst: ['Merge streams with union first.', '请先用 union 合并各个流。'],
  unknownInput: ['its input "{input}" does not exist.', '它的输入“{input}”不存在。'],
  addSource: ['Add a source with that id.', '请添加一个使用该 id 的数据源。'],
  inputIsOutput: [
    'its input "{input}" is an output, which gives no records.',
    '它的输入“{input}”是输出节点，不产生记录。',
  ],
  readUpstream: ['Read what "{input}" reads instead.', '请改为读取“{input}”的输入。'],
  cycle: ['it is part of a cycle: {cycle}.', '它处在一个环中：{cycle}。'],
  breakCycle: ['Remove one of these inputs: records flow only one way.', '请去掉其中一条连线：记录只能单向流动。'],
  noOutput: ['the pipeline has no output, so it would compute nothing.', '管道没有输出操作，因此不会进行任何计算。'],
  addOutput: ['Add one, such as {node}.', '请添加一个，例如 {node}。'],
  recordsUnread: ['nothing reads its records.', '没有节点读取它的记录。'],
  connectOrRemove: ['Connect it to an output, or remove it.', '请把它连到输出节点，或将其删除。'],

  // Windows
  slidesDiffer: ['its inputs fire at different intervals: {inputs}.', '它的各个输入的触发间隔不同：{inputs}。'],
  inputSlide: ['"{input}" every {slide}', '“{input}”每 {slide} 一次'],
  matchSlides: ['Give them windows with the same slide.', '请为它们设置滑动间隔相同的窗口。'],
  notMultiple: [
    "{setting} {duration} is not a multiple of its input's interval, {interval}.",
    '{setting} {duration} 不是其输入间隔 {interval} 的整数倍。',
  ],
  nearestMultiple: ['Use {above}.', '请使用 {above}。'],
  nearestMultiples: ['Use {below} or {above}.', '请使用 {below} 或 {above}。'],

  // Receivers and cores
  tooFewCoresOnSpark: [
    '{receivers} {receivers|receiver needs|receivers need} {needed} on Spark, where local[{cores}] would receive records and never process them.',
    '在 Spark 上，{receivers} 个接收器需要 {needed}；local[{cores}] 只会接收记录，永远不会处理。',
  ],
  addCoresForSpark: [
    'It runs here as it is. Set "master" to "{needed}" to suit both.',
    '在这里可以照常运行。把“master”设为 "{needed}" 则两者都适用。',
  ],
  noCoreLeft: [
    '{receivers} {receivers|receiver needs|receivers need} {needed} on Spark. With "receiversTakeCores", local[{cores}] has no core left, so no batch is processed.',
    '在 Spark 上，{receivers} 个接收器需要 {needed}。开启“receiversTakeCores”后，local[{cores}] 没有剩余的核心，不会处理任何批次。',
  ],
  addCores: [
    'Set "master" to "{needed}", or turn "receiversTakeCores" off.',
    '请把“master”设为 "{needed}"，或关闭“receiversTakeCores”。',
  ],

  // Tests. `test` is the test's name in quotes, or else its number.
  testsNotList: ['"tests" must be a list.', '“tests”必须是列表。'],
  testShape: [
    'Write it like { "name": "counts", "given": { "lines": [["a b"]] }, "expect": { "words": [["a", "b"]] } }.',
    '请写成 { "name": "counts", "given": { "lines": [["a b"]] }, "expect": { "words": [["a", "b"]] } } 这样的形式。',
  ],
  testIncomplete: ['test {test} needs "name", "given" and "expect".', '测试 {test} 需要“name”“given”和“expect”。'],
  testUnknownField: ['test {test} has an unknown field "{field}".', '测试 {test} 含有未知字段“{field}”。'],
  testFeedsNonSource: [
    'test {test} gives records to "{node}", which is not a source.',
    '测试 {test} 向“{node}”提供记录，但它不是数据源。',
  ],
  testInvalidGiven: [
    'test {test} must give "{node}" a list of batches, each a list of records.',
    '测试 {test} 提供给“{node}”的必须是批次列表，其中每个批次是记录列表。',
  ],
  testUnknownNode: [
    'test {test} expects records from "{node}", which does not exist.',
    '测试 {test} 期望来自“{node}”的记录，但该节点不存在。',
  ],
  testInvalidExpect: [
    'test {test} must expect from "{stream}" a list of batches, each a list of records or null.',
    '测试 {test} 对“{stream}”的期望必须是批次列表，其中每个批次是记录列表或 null。',
  ],
  testExpectsNothing: [
    'test {test} expects nothing, so it could never fail.',
    '测试 {test} 没有任何期望，因此永远不会失败。',
  ],

  // What an edit does to a node's checkpoint. Each of the first six follows the node's name.
  keepsState: ['keeps its state.', '保留其状态。'],
  keepsPosition: ['keeps its position.', '保留其读取位置。'],
  startsWithoutState: ['starts with no state.', '从空状态开始。'],
  startsAsFirstRun: ['starts as in a first run.', '像首次运行那样开始。'],
  needsReset: [
    'must be reset: it was "{before}" and is now "{after}", which cannot use that checkpoint.',
    '必须重置：它原来是“{before}”，现在是“{after}”，无法使用原有的检查点。',
  ],
  checkpointUnused: [
    'no longer uses its checkpoint, which stays on disk.',
    '不再使用其检查点，该检查点仍保留在磁盘上。',
  ],
  nodeOutcome: ['  node "{node}" {outcome}', '  节点“{node}”{outcome}'],
  editNeedsReset: [
    'This edit needs a reset, so nothing was changed.\n{outcomes}\nTo agree, run it with {flags}.',
    '此修改需要重置，因此未做任何更改。\n{outcomes}\n如果同意，请加上 {flags} 运行。',
  ],
  nothingToReset: [
    'There is no node "{node}" with a position or state to reset.',
    '没有名为“{node}”且带有可重置的读取位置或状态的节点。',
  ],
  nameTaken: [
    'The name "{name}" belongs to {owner}, whose history and checkpoint were left untouched. Give this pipeline another name, or, if it replaces that one, take them over with --take-over.',
    '名称“{name}”属于 {owner}，其历史和检查点未被改动。请为此管道另取名称；如果它要取代那个管道，请用 --take-over 接管。',
  ],
});
