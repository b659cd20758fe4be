/** Confluent's error codes. The first three digits of each are its HTTP status. */
const CODES = {
  badRequest: 400,
  forbidden: 403,
  noRoute: 404,
  methodNotAllowed: 405,
  incompatible: 409,
  tooLarge: 413,
  subjectNotFound: 40401,
  versionNotFound: 40402,
  schemaNotFound: 40403,
  subjectSoftDeleted: 40404,
  subjectNotSoftDeleted: 40405,
  versionSoftDeleted: 40406,
  versionNotSoftDeleted: 40407,
  noSubjectLevel: 40408,
  invalidSchema: 42201,
  invalidVersion: 42202,
  invalidLevel: 42203,
  notPermitted: 42205,
  referenced: 42206,
  invalidSubject: 42208,
  storeFailed: 50001,
} as const;

/** An answer of the HTTP API that refuses a request. Its text is English, like everything else in that protocol. */
export class RegistryError extends Error {
  readonly code: number;
  readonly status: number;

  constructor(kind: keyof typeof CODES, message: string) {
    super(message);
    this.code = CODES[kind];
    this.status = Number(String(this.code).slice(0, 3));
  }
}
