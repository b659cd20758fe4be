import type { SpecProblem } from '../../contracts/node-spec.ts';
import { messages } from '../../shared/messages/catalogs/aws.ts';
import {
  mustBe,
  optional,
  refine,
  type Setting,
  SettingError,
  type SettingOptions,
  type SettingValues,
  text,
} from '../../shared/pipeline/settings.ts';

/** No message here quotes the address, which may hold a secret. Without a scheme it is HTTPS, as in Spark. */
function readEndpoint(written: string): string {
  const full = written.includes('://') ? written.trim() : `https://${written.trim()}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !(url.username || url.password || url.search || url.hash)) {
    return url.href.replace(/\/+$/, '');
  }
  const suggestion = messages.writeEndpoint;
  throw new SettingError(messages.badEndpoint, suggestion);
}

function readRegion(written: string): string {
  const region = written.trim();
  return /^[a-z\d][a-z\d-]*$/i.test(region) ? region : mustBe(messages.regionCode, written, messages.writeRegion);
}

function readKey(written: string): string {
  if (/^[\x21-\x7e]+$/.test(written.trim())) return written.trim();
  throw new SettingError(messages.badKey);
}

export function endpointSetting(options: SettingOptions): Setting<string | undefined> {
  return optional(refine(text(options), readEndpoint));
}

function keySetting({ help, env }: { help: string; env: string }): Setting<string | undefined> {
  return optional(refine(text({ help, secret: true, example: { env } }), readKey));
}

export const accountSettings = {
  region: optional(
    refine(
      text({
        help: "The AWS region. Without it, the environment's or the profile's, or us-east-1.",
        example: 'eu-west-1',
      }),
      readRegion,
    ),
  ),
  profile: optional(text({ help: 'The AWS profile to use, from ~/.aws.', example: 'analytics' })),
  accessKeyId: keySetting({
    help: "An AWS access key, in place of AWS's standard chain of credentials.",
    env: 'MY_ACCESS_KEY_ID',
  }),
  secretAccessKey: keySetting({ help: "That AWS key's secret.", env: 'MY_SECRET_ACCESS_KEY' }),
};

export type AwsSettings = SettingValues<typeof accountSettings> & { readonly endpoint: string | undefined };

export function checkAccount({ accessKeyId, secretAccessKey }: AwsSettings): SpecProblem[] {
  if ((accessKeyId === undefined) === (secretAccessKey === undefined)) return [];
  const setting = accessKeyId === undefined ? 'accessKeyId' : 'secretAccessKey';
  const suggestion = messages.giveBothKeys;
  return [{ setting, message: messages.keyMissing({ setting }), suggestion }];
}
