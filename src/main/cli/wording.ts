import { type BatchRecord, describeRejections } from '../shared/history/history.ts';

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/** Local time, with milliseconds only when there are any. */
function timeOfDay(time: number): string {
  const milliseconds = time % 1000;
  return new Date(time).toTimeString().slice(0, 8) + (milliseconds ? `.${String(milliseconds).padStart(3, '0')}` : '');
}

export function dateAndTime(time: number): string {
  const date = new Date(time);
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map((part) => String(part).padStart(2, '0'));
  return `${day.join('-')} ${timeOfDay(time)}`;
}

export function milliseconds(time: number): string {
  return `${time < 10 ? time.toFixed(1) : Math.round(time).toLocaleString('en')} ms`;
}

/** One line for a batch, and one for each node that set records aside. */
export function describeBatch({ batchId, status, inputSize, processingTime, detail }: BatchRecord): string {
  const outcome =
    status !== 'COMPLETED'
      ? status.toLowerCase()
      : `${counted(inputSize, 'record')} in ${milliseconds(processingTime)}`;
  const rejections = describeRejections(detail).map((line) => `  ${line}\n`);
  return `batch ${timeOfDay(batchId)}: ${outcome}\n${rejections.join('')}`;
}

export function byteSize(bytes: number): string {
  const [size, unit] = bytes < 2 ** 20 ? [bytes / 1024, 'KiB'] : [bytes / 2 ** 20, 'MiB'];
  return `${size.toLocaleString('en', { maximumFractionDigits: 1 })} ${unit}`;
}
