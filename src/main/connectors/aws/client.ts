import { NodeHttpHandler } from '@smithy/node-http-handler';
import { messages } from '../../shared/messages/catalogs/aws.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { AwsSettings } from './settings.ts';

const DEFAULT_REGION = 'us-east-1';
const REGION_IN_ENDPOINT = /\.([a-z]{2}(?:-[a-z]+)+-\d+)\.(?:vpce\.)?amazonaws\.com/;
const CONNECT_TIMEOUT = 10_000;
export const IDLE_TIMEOUT = 30_000;

export interface ClientOptions {
  region: string | undefined;
  endpoint: string | undefined;
  profile: string | undefined;
  credentials: { accessKeyId: string; secretAccessKey: string } | undefined;
  requestHandler: NodeHttpHandler;
}

/** Makes one of the SDK's clients. What the settings leave open, the SDK finds as AWS's own tools do. */
export async function awsClient<Client extends { config: { region(): Promise<string> } }>(
  { endpoint, profile, accessKeyId, secretAccessKey, ...settings }: AwsSettings,
  make: (options: ClientOptions) => Client,
): Promise<Client> {
  const options: ClientOptions = {
    region: settings.region ?? REGION_IN_ENDPOINT.exec(endpoint ?? '')?.[1],
    endpoint,
    profile,
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey } : undefined,
    // HTTP/1.1, which every compatible server and proxy speaks. Kinesis's client would use HTTP/2.
    requestHandler: new NodeHttpHandler({ connectionTimeout: CONNECT_TIMEOUT, socketTimeout: IDLE_TIMEOUT }),
  };
  const client = make(options);
  return client.config.region().then(
    () => client,
    () => make({ ...options, region: DEFAULT_REGION }),
  );
}

/** The service's name, and where it is if that is not AWS. */
export function serviceName(service: string, { endpoint }: AwsSettings): Localizable {
  return endpoint ? messages.serviceAt({ service, host: new URL(endpoint).host }) : service;
}
