import { optional, type SettingValues, text } from '../../../shared/pipeline/settings.ts';
import { accountSettings, endpointSetting } from '../../aws/settings.ts';

/** How `files` and `toFiles` reach HDFS and S3. */
export const remoteSettings = {
  endpoint: endpointSetting({
    help: "For S3: a server other than AWS's. For hdfs://: the namenode's web address, if it is not on port 9870.",
    example: 'http://localhost:9000',
  }),
  user: optional(
    text({ help: 'For HDFS: the user to act as. Without it, HADOOP_USER_NAME or your login name.', example: 'hdfs' }),
  ),
  ...accountSettings,
};

export type RemoteSettings = SettingValues<typeof remoteSettings> & {
  /** Whether the host offers Hadoop's file systems. The connector's Spark adapter sets it, and no pipeline file can. */
  readonly hasHadoop?: boolean;
};
