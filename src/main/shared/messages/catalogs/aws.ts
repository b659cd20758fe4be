import { defineMessages } from '../catalog.ts';

/** What S3 and Kinesis have in common. `{action}` is what a request tried to do, such as `s3.readObject`. */
export const messages = defineMessages('aws', {
  serviceAt: ['{service} at {host}', '{host} 上的 {service}'],
  accessKeyUnknown: [
    '{service} does not know the access key ({name}). {remedy}',
    '{service} 无法识别该访问密钥（{name}）。{remedy}',
  ],
  secretKeyRefused: [
    '{service} does not accept the secret key ({name}). {remedy}',
    '{service} 不接受该私有访问密钥（{name}）。{remedy}',
  ],
  sessionExpired: [
    '{service} says that the session has expired or is not valid ({name}). {remedy}',
    '{service} 表示会话已过期或无效（{name}）。{remedy}',
  ],
  checkKeys: ['Check "accessKeyId" and "secretAccessKey".', '请检查“accessKeyId”和“secretAccessKey”。'],
  checkProfile: [
    'Check the profile "{profile}" in ~/.aws, or sign in again.',
    '请检查 ~/.aws 中的配置“{profile}”，或重新登录。',
  ],
  checkEnvironment: [
    'Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or ~/.aws, or set "profile".',
    '请检查 AWS_ACCESS_KEY_ID 和 AWS_SECRET_ACCESS_KEY 或 ~/.aws，或设置“profile”。',
  ],
  requestStopped: ['the request to {service} was stopped.', '对 {service} 的请求已停止。'],
  noCredentials: ['no AWS credentials were found. {remedy}', '未找到 AWS 凭证。{remedy}'],
  clockWrong: [
    "{service} finds this computer's clock wrong. Set the clock.",
    '{service} 认为本机的时钟不准。请校准时钟。',
  ],
  throttled: ['{service} asks for fewer requests ({name}).', '{service} 要求降低请求频率（{name}）。'],
  unreachable: [
    'cannot reach {service} ({cause}). Check the network and "{setting}".',
    '无法连接 {service}（{cause}）。请检查网络和“{setting}”。',
  ],
  noAnswer: ['it is silent', '没有响应'],
  unusable: [
    'cannot use {service}: {words}. Check "endpoint" and "region".',
    '无法使用 {service}：{words}。请检查“endpoint”和“region”。',
  ],
  serverError: ['{service} answered {status}: "{words}".', '{service} 返回了 {status}：“{words}”。'],
  accessDenied: [
    '{service} says that these credentials may not {action}: "{words}". Check their policy.',
    '{service} 表示此凭证无权{action}：“{words}”。请检查其权限策略。',
  ],
  unexpectedAnswer: [
    '{service} answered {status}, and not in that service\'s way. Check "endpoint".',
    '{service} 返回了 {status}，但响应不符合该服务的格式。请检查“endpoint”。',
  ],
  refused: ['{service} refused to {action} ({name}): "{words}".', '{service} 拒绝{action}（{name}）：“{words}”。'],
  writeEndpoint: ['Write it like "http://localhost:9000".', '请写成 "http://localhost:9000" 这样的形式。'],
  badEndpoint: [
    'must be an http:// or https:// address, with no login and no query.',
    '必须是 http:// 或 https:// 地址，且不含登录信息和查询参数。',
  ],
  regionCode: ["a region's code", '区域代码'],
  writeRegion: ['Write it like "eu-west-1".', '请写成 "eu-west-1" 这样的形式。'],
  badKey: ['is not one word of ASCII text.', '必须是不含空格的 ASCII 文本。'],
  giveBothKeys: [
    'Give both "accessKeyId" and "secretAccessKey", or neither.',
    '“accessKeyId”和“secretAccessKey”要么都设置，要么都不设置。',
  ],
  keyMissing: ['"{setting}" is missing.', '缺少“{setting}”。'],
});
