import { codeOf, messageOf, TransientError, WeirError } from '../../shared/errors.ts';
import { isNetworkError, peerWords } from '../support/network-errors.ts';
import type { AwsSettings } from './settings.ts';

const BAD_CREDENTIALS: [names: RegExp, cause: string][] = [
  [/^(InvalidAccessKeyId|UnrecognizedClientException|InvalidClientTokenId)$/, 'does not know the access key'],
  [/^(SignatureDoesNotMatch|InvalidSignatureException|IncompleteSignature)/, 'does not accept the secret key'],
  [/^(ExpiredToken|InvalidToken|TokenRefreshRequired)/, 'says that the session has expired or is not valid'],
];
const THROTTLED = /^(SlowDown|ProvisionedThroughputExceeded|LimitExceeded|(KMS)?Throttling|TooManyRequests)/;

export function nameOf(error: unknown): string {
  return error instanceof Error ? error.name : '';
}

export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}

export function isThrottled(error: unknown): boolean {
  return THROTTLED.test(nameOf(error)) || statusOf(error) === 429;
}

function credentialsRemedy({ accessKeyId, profile }: AwsSettings): string {
  if (accessKeyId) return 'Check "accessKeyId" and "secretAccessKey".';
  if (profile) return `Check the profile "${profile}" in ~/.aws, or sign in again.`;
  return 'Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or ~/.aws, or set "profile".';
}

/**
 * One of the SDK's errors in plain words. `action` follows "may not". An answer about a signature is never quoted, since
 * it can hold the session token.
 */
export function awsError(error: unknown, service: string, action: string, settings: AwsSettings): WeirError {
  if (error instanceof WeirError) return error;
  const [name, status, message] = [nameOf(error), statusOf(error), messageOf(error)];
  if (name === 'AbortError') return new TransientError(`the request to ${service} was stopped.`);
  if (/^(Credentials|Token)ProviderError$/.test(name)) {
    return new WeirError(`no AWS credentials were found. ${credentialsRemedy(settings)}`);
  }
  if (name === 'RequestTimeTooSkewed' || /^Signature (expired|not yet current)/.test(message)) {
    return new WeirError(`${service} finds this computer's clock wrong. Set the clock.`);
  }
  const cause = BAD_CREDENTIALS.find(([names]) => names.test(name))?.[1];
  if (cause) return new WeirError(`${service} ${cause} (${name}). ${credentialsRemedy(settings)}`);
  if (isThrottled(error)) return new TransientError(`${service} asks for fewer requests (${name}).`);
  if (isNetworkError(error) || name === 'TimeoutError') {
    const remedy = `Check the network and "${settings.endpoint ? 'endpoint' : 'region'}".`;
    return new TransientError(`cannot reach ${service} (${codeOf(error) ?? 'it is silent'}). ${remedy}`);
  }

  const hidden = [settings.accessKeyId, settings.secretAccessKey, process.env.AWS_SESSION_TOKEN];
  const words = peerWords(hidden.reduce<string>((text, key) => (key ? text.replaceAll(key, '***') : text), message));
  if (status === undefined) return new WeirError(`cannot use ${service}: ${words}. Check "endpoint" and "region".`);
  if (status >= 500 || name === 'RequestTimeout')
    return new TransientError(`${service} answered ${status}: "${words}".`);
  if (status === 403 || name.includes('AccessDenied')) {
    const refusal = `${service} says that these credentials may not ${action}: "${words}". Check their policy.`;
    return Object.assign(new WeirError(refusal), { code: 'EACCES' });
  }
  if (/Deserialization error/.test(message) || /^(Unknown|Error)?$/.test(name)) {
    return new WeirError(`${service} answered ${status}, and not in that service's way. Check "endpoint".`);
  }
  return new WeirError(`${service} refused to ${action} (${name}): "${words}".`);
}
