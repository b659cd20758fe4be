import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('twitter', {
  endpointInvalid: [
    'must be an https:// address, with no login and no query.',
    '必须是 https:// 地址，且不含登录信息和查询参数。',
  ],
  writeEndpoint: ['Write it like "{example}".', '请写成 "{example}" 这样的形式。'],
  endpointUnencrypted: ['would carry the token to another machine unencrypted.', '会把令牌以明文发送到另一台机器。'],
  switchToHttps: ['Use https://.', '请使用 https://。'],
  tokenInvalid: ['is not one word of ASCII text.', '不是一段不含空白的 ASCII 文本。'],
  shortRules: ['rules of up to {length} characters', '不超过 {length} 个字符的规则'],
  splitRule: ['Split it.', '请把它拆开。'],
  timeoutTooLong: ['must be 4m or less.', '不能超过 4m。'],
  writeTimeout: ['Write it like "30s".', '请写成 "30s" 这样的形式。'],

  readingFiltered: ['Reading the filtered stream of {host}', '正在读取 {host} 的过滤流'],
  readingSampled: ['Reading the sampled stream of {host}', '正在读取 {host} 的采样流'],
  tokenAccepted: ['{host} takes the token.', '{host} 接受了令牌。'],
  tokenAndKeywordsAccepted: ['{host} takes the token and the keywords.', '{host} 接受了令牌和关键词。'],

  unreachable: [
    'cannot reach {host} ({reason}). Check the network and "endpoint".',
    '无法连接 {host}（{reason}）。请检查网络和 "endpoint"。',
  ],
  connectionBroke: ['the connection to {host} broke ({reason}).', '与 {host} 的连接已中断（{reason}）。'],
  stalled: ['{host} has been silent for {timeout}.', '{host} 已有 {timeout} 没有发来任何数据。'],
  streamEnded: ['{host} ended the stream.', '{host} 结束了数据流。'],
  streamEndedWithReason: ['{host} ended the stream: "{reason}".', '{host} 结束了数据流：“{reason}”。'],
  answerNotJson: [
    '{host} did not answer in JSON. Check "endpoint", and any proxy.',
    '{host} 的响应不是 JSON。请检查 "endpoint" 和代理。',
  ],
  answered: ['{host} answered {status}.', '{host} 返回了 {status}。'],
  answeredWithReason: ['{host} answered {status}: "{reason}".', '{host} 返回了 {status}：“{reason}”。'],
  checkKeywords: ['Check "keywords" and "fields".', '请检查 "keywords" 和 "fields"。'],
  checkToken: [
    'Check that "token" is the bearer token of an app, and has not been regenerated.',
    '请确认 "token" 是应用的 Bearer 令牌，并且没有被重新生成过。',
  ],
  addCredit: ["Add credit to the app's account.", '请为应用的账户充值。'],
  checkPlan: [
    'Check that the app belongs to a project whose plan includes this stream.',
    '请确认应用所属项目的套餐包含此数据流。',
  ],
  checkEndpoint: ['Check "endpoint".', '请检查 "endpoint"。'],
  closeOtherStreams: ['Close any other stream of this app.', '请关闭此应用的其他数据流。'],
  endlessRules: ['{host} lists rules without end.', '{host} 返回的规则列表没有尽头。'],
  ruleRefused: [
    '{host} refused the rule {rule}: "{reason}". Change "keywords".',
    '{host} 拒绝了规则 {rule}：“{reason}”。请修改 "keywords"。',
  ],
  unnamedRuleRefused: [
    '{host} refused a rule: "{reason}". Change "keywords".',
    '{host} 拒绝了一条规则：“{reason}”。请修改 "keywords"。',
  ],
  lineNotJson: ['a line from {host} is not a whole JSON object.', '来自 {host} 的一行不是完整的 JSON 对象。'],
  lineTooLong: ['a line from {host} is over {bytes} bytes.', '来自 {host} 的一行超过了 {bytes} 字节。'],
});
