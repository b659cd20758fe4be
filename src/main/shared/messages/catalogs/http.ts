import { defineMessages } from '../catalog.ts';

/** The messages of the `toHttp` node. */
export const messages = defineMessages('http', {
  urlInvalid: ['is not an http:// or https:// address.', '不是 http:// 或 https:// 地址。'],
  writeUrl: ['Write it like "{example}".', '请写成 "{example}" 这样的形式。'],
  urlHoldsSecret: [
    'holds a password or token, which may not stand in the file.',
    '含有密码或令牌，而它们不能写在文件中。',
  ],
  takeFromVariable: [
    'Write "{name}": { "env": "NAME" }, and set that variable.',
    '请写成 "{name}": { "env": "NAME" }，并设置该环境变量。',
  ],
  headersInvalid: ['must be an object of names and values.', '必须是由名称和值组成的对象。'],
  writeHeaders: ['Write it like { "X-Source": "weir" }.', '请写成 { "X-Source": "weir" } 这样的形式。'],
  headerNameInvalid: ['has a name that no header can have.', '含有不能用作请求头的名称。'],
  writeHeaderName: ['Use letters, digits and hyphens, with no colon.', '请使用字母、数字和连字符，不要带冒号。'],
  headerReserved: ['has {name}, which Weir sets itself.', '含有 {name}，而它由 Weir 自行设置。'],
  removeHeader: ['Remove it.', '请删除它。'],
  headerHoldsSecret: [
    'spells out {name}, a secret that may not stand in the file.',
    '明文写出了 {name}，而这类机密不能写在文件中。',
  ],
  headerValueInvalid: ['has a value for {name} that no header can hold.', '中 {name} 的值不能用于请求头。'],
  writeHeaderValue: ['Use one line of ASCII text.', '请使用一行 ASCII 文本。'],
  tokenInvalid: ['is not one line of ASCII text.', '不是一行 ASCII 文本。'],
  authorizationTwice: [
    '"token" and "headers" both set Authorization.',
    '"token" 和 "headers" 都设置了 Authorization。',
  ],
  removeOne: ['Remove one.', '请删除其中一个。'],
  headerVariableUnset: [
    'the header "{header}" comes from the environment variable {variable}, which is not set. Set it before starting Weir.',
    '请求头“{header}”取自环境变量 {variable}，但该变量未设置。请在启动 Weir 之前设置它。',
  ],
  headerVariableInvalid: [
    'the header "{header}" comes from the environment variable {variable}, which is not one line of ASCII text. Set it before starting Weir.',
    '请求头“{header}”取自环境变量 {variable}，但它的值不是一行 ASCII 文本。请在启动 Weir 之前设置它。',
  ],

  acceptsConnections: [
    '{host} takes connections. No request was sent, so its certificate, path and credentials are untried.',
    '{host} 可以连接。由于没有发送请求，证书、路径和凭据均未验证。',
  ],
  sending: ['Sending to {host}', '正在发送到 {host}'],
  retrying: ['Trying {host} again in {wait}', '将在 {wait} 后重试 {host}'],
  notAccepted: ['Not taken by {host}', '{host} 未接受请求'],
  triedOnce: ['It was tried once.', '已尝试 1 次。'],
  triedSeveralTimes: ['It was tried {count} times.', '已尝试 {count} 次。'],
  retryAfterTooLong: [
    'It asks for a wait of {wait}, and Weir waits an hour at most. Resume the pipeline after that.',
    '对方要求等待 {wait}，而 Weir 最多等待一小时。请届时再恢复管道。',
  ],
  runStopping: [
    'The run is stopping, so the next one will send this batch.',
    '运行正在停止，此批次将由下一次运行发送。',
  ],

  unreachable: ['cannot reach {host} ({code}).', '无法连接 {host}（{code}）。'],
  checkServerRuns: ['Check that it runs, and check "url".', '请确认该服务正在运行，并检查 "url"。'],
  timedOut: ['{host} did not answer within {timeout}.', '{host} 在 {timeout} 内没有响应。'],
  raiseTimeout: ['Raise "timeout", or lower "maxRecords".', '请调大 "timeout"，或调小 "maxRecords"。'],
  protocolFailed: ['cannot talk to {host}: {reason}.', '无法与 {host} 通信：{reason}。'],
  notTls: ['it does not speak TLS', '对方不支持 TLS'],
  hungUp: ['it hung up', '对方断开了连接'],
  checkPortAndScheme: [
    'Check the port in "url", and whether it needs http:// or https://.',
    '请检查 "url" 中的端口，以及应当使用 http:// 还是 https://。',
  ],
  matchCertificateName: ['In "url", use a name that its certificate is for.', '请在 "url" 中使用与其证书相符的名称。'],
  renewCertificate: [
    "Have its certificate renewed, or set this computer's clock.",
    '请让对方更新证书，或校准本机的时钟。',
  ],
  clientCertificateRequired: [
    'It wants a client certificate, which toHttp cannot give. Use foreachPartition.',
    '对方要求客户端证书，而 toHttp 无法提供。请使用 foreachPartition。',
  ],
  trustCertificate: [
    'To trust its certificate, name the file in NODE_EXTRA_CA_CERTS before starting Weir. Only the weir command reads it, not the installed app.',
    '要信任它的证书，请在启动 Weir 之前用 NODE_EXTRA_CA_CERTS 指定证书文件。只有 weir 命令会读取该变量，安装版应用不会。',
  ],

  answered: ['{host} answered {status}.', '{host} 返回了 {status}。'],
  answeredWithBody: ['{host} answered {status}: "{body}".', '{host} 返回了 {status}：“{body}”。'],
  redirected: [
    'Weir follows no redirect. Set "url" to the new address, {location}.',
    'Weir 不跟随重定向。请把 "url" 设为新地址 {location}。',
  ],
  redirectedNowhere: [
    'Weir follows no redirect. Set "url" to the new address, which it did not give.',
    'Weir 不跟随重定向。请把 "url" 设为新地址，但对方没有给出该地址。',
  ],
  checkCredentials: ['Check "token", or the credentials in "headers".', '请检查 "token"，或 "headers" 中的凭据。'],
  checkPermission: ['Check that the credentials may write there.', '请确认该凭据有写入权限。'],
  checkPath: ['Check the path in "url".', '请检查 "url" 中的路径。'],
  checkMethod: ['Check "method" and the path in "url".', '请检查 "method" 和 "url" 中的路径。'],
  lowerRequestSize: ['Lower "maxRecords" or "maxBytes".', '请调小 "maxRecords" 或 "maxBytes"。'],
  checkContentType: [
    'Check "format", or set Content-Type in "headers".',
    '请检查 "format"，或在 "headers" 中设置 Content-Type。',
  ],
  checkService: ['Check the service, or raise "retries".', '请检查该服务，或调大 "retries"。'],
  checkRecords: ['Check that the records and "format" are what it expects.', '请确认记录和 "format" 符合对方的要求。'],
});
