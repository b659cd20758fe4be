import { defineMessages } from '../catalog.ts';

/** Files on S3. The first four are the actions that `aws.accessDenied` and `aws.refused` name. */
export const messages = defineMessages('s3', {
  listObjects: ['list {address}', '列出 {address}'],
  readObject: ['read {address}', '读取 {address}'],
  writeObject: ['write {address}', '写入 {address}'],
  deleteObject: ['delete {address}', '删除 {address}'],
  bucketMissing: [
    '{service} has no bucket named "{name}". Create it, or check its spelling.',
    '{service} 中没有名为“{name}”的存储桶。请创建它，或检查拼写。',
  ],
  objectMissing: ['{address} is not there.', '{address} 不存在。'],
  objectArchived: ['{address} is archived, and must be restored.', '{address} 已归档，必须先还原。'],
  objectReplaced: ['{address} was replaced while it was being read.', '{address} 在读取过程中被替换。'],
});
