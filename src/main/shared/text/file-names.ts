/** Windows takes these for devices, with any ending. */
const DEVICE = /^(?:con|prn|aux|nul|(?:com|lpt)[\d¹²³])(?=$|\.)/i;

/** A pipeline's name as the start of a file's name that every system allows. */
export function fileStem(name: string): string {
  return name.replace(/[\\/:*?"<>|\s\p{Cc}]+/gu, '-').replace(DEVICE, '$&-');
}

/** Whether Windows or macOS may take two names or paths for one: they fold case, and macOS also how accents are stored. */
export function foldsTo(a: string, b: string): boolean {
  return a.normalize().toLowerCase() === b.normalize().toLowerCase();
}
