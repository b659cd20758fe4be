export const AWS: Record<string, string> = {
  region: 'AWS 区域。不设置则取环境变量或配置文件中的区域，否则为 us-east-1。',
  profile: '要使用的 AWS 配置文件（profile），位于 ~/.aws。',
  accessKeyId: 'AWS 访问密钥 ID，用来代替 AWS 的标准凭证链。',
  secretAccessKey: '该 AWS 访问密钥的私有密钥。',
};

export const REMOTE_FILES: Record<string, string> = {
  ...AWS,
  endpoint: '用于 S3：AWS 以外的服务器。用于 hdfs://：NameNode 的 Web 地址（端口不是 9870 时填写）。',
  user: '用于 HDFS：以哪个用户的身份访问。不设置则取 HADOOP_USER_NAME 或当前登录名。',
};
