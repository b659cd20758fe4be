/** Breaks sentences at spaces to fit a width. A longer word is left whole, for the terminal to wrap. */
export function wrapWords(text: string, columns: number, widthOf: (code: number) => number): string {
  function wrap(line: string): string {
    const rows: string[] = [];
    let used = 0;
    for (const word of line.split(' ')) {
      const width = [...word].reduce((sum, point) => sum + widthOf(point.codePointAt(0)!), 0);
      const fits = rows.length > 0 && used + 1 + width <= columns;
      if (fits) rows[rows.length - 1] += ` ${word}`;
      else rows.push(word);
      used = fits ? used + 1 + width : width;
    }
    return rows.join('\n');
  }
  return text.split('\n').map(wrap).join('\n');
}
