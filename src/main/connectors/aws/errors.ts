import { codeOf, messageOf, TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/aws.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { isNetworkError, peerWords } from '../support/network-errors.ts';
import type { AwsSettings } from './settings.ts';

const BAD_CREDENTIALS: [names: RegExp, explain: typeof messages.accessKeyUnknown][] = [
  [/^(InvalidAccessKeyId|UnrecognizedClientException|InvalidClientTokenId)$/, messages.accessKeyUnknown],
  [/^(SignatureDoesNotMatch|InvalidSignatureException|IncompleteSignature)/, messages.secretKeyRefused],
  [/^(ExpiredToken|InvalidToken|TokenRefreshRequired)/, messages.sessionExpired],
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

function credentialsRemedy({ accessKeyId, profile }: AwsSettings): Localizable {
  if (accessKeyId) return messages.checkKeys;
  if (profile) return messages.checkProfile({ profile });
  return messages.checkEnvironment;
}

/**
 * One of the SDK's errors in plain words. `action` follows "may not". An answer about a signature is never quoted, since
 * it can hold the session token.
 */
export function awsError(error: unknown, service: Localizable, action: Localizable, settings: AwsSettings): WeirError {
  if (error instanceof WeirError) return error;
  const [name, status, message] = [nameOf(error), statusOf(error), messageOf(error)];
  if (name === 'AbortError') return new TransientError(messages.requestStopped({ service }));
  if (/^(Credentials|Token)ProviderError$/.test(name)) {
    return new WeirError(messages.noCredentials({ remedy: credentialsRemedy(settings) }));
  }
  if (name === 'RequestTimeTooSkewed' || /^Signature (expired|not yet current)/.test(message)) {
    return new WeirError(messages.clockWrong({ service }));
  }
  const explain = BAD_CREDENTIALS.find(([names]) => names.test(name))?.[1];
  if (explain) return new WeirError(explain({ service, name, remedy: credentialsRemedy(settings) }));
  if (isThrottled(error)) return new TransientError(messages.throttled({ service, name }));
  if (isNetworkError(error) || name === 'TimeoutError') {
    const setting = settings.endpoint ? 'endpoint' : 'region';
    return new TransientError(messages.unreachable({ service, cause: codeOf(error) ?? messages.noAnswer, setting }));
  }

  const hidden = [settings.accessKeyId, settings.secretAccessKey, process.env.AWS_SESSION_TOKEN];
  const words = peerWords(hidden.reduce<string>((text, key) => (key ? text.replaceAll(key, '***') : text), message));
  if (status === undefined) return new WeirError(messages.unusable({ service, words }));
  if (status >= 500 || name === 'RequestTimeout')
    return new TransientError(messages.serverError({ service, status, words }));
  if (status === 403 || name.includes('AccessDenied')) {
    const refusal = messages.accessDenied({ service, action, words });
    return Object.assign(new WeirError(refusal), { code: 'EACCES' });
  }
  if (/Deserialization error/.test(message) || /^(Unknown|Error)?$/.test(name)) {
    return new WeirError(messages.unexpectedAnswer({ service, status }));
  }
  return new WeirError(messages.refused({ service, action, name, words }));
}
