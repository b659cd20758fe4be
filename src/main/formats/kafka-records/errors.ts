import { WeirError } from '../../shared/errors.ts';

/** Bytes that are not a valid record batch. */
export class CorruptBatchError extends WeirError {}

/** A batch that unpacks to more than its reader allows. */
export class OversizedBatchError extends WeirError {}
