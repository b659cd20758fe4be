import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { CsvReader, readCsv } from '../../src/main/formats/csv/read-csv.ts';
import { csvLine } from '../../src/main/formats/csv/write-csv.ts';
import { inEnglish } from '../../src/main/shared/messages/message.ts';

const read = (text, options = {}) => inEnglish(readCsv(Buffer.from(text), options));
const CITIES = [
  { city: 'Oslo', sales: '1', note: 'cold' },
  { city: 'Lima', sales: '2', note: '' },
];

describe('reading', () => {
  test.each(
    Object.entries({
      clean: 'city,sales,note\nOslo,1,cold\nLima,2,\n',
      'a byte-order mark, CRLF and no last line end': '\ufeffcity,sales,note\r\nOslo,1,cold\r\nLima,2,',
      semicolons: 'city;sales;note\nOslo;1;cold\nLima;2;\n',
      tabs: 'city\tsales\tnote\n"Oslo"\t1\tcold\n"Lima"\t2\t\n',
      bars: 'city|sales|note\rOslo|1|cold\rLima|2|\r',
      "Excel's sep line": 'sep=^\ncity^sales^note\nOslo^1^cold\nLima^2^\n',
      'every cell quoted': '"city","sales","note"\n"Oslo","1","cold"\n"Lima","2",""\n',
      'blanks around cells': 'city , sales, note\n Oslo, "1" , cold\nLima, 2, \n',
      'empty rows': '\n,,\ncity,sales,note\n\nOslo,1,cold\n,,\n  \nLima,2,\n\n',
      'empty columns at the end': 'city,sales,note,,\nOslo,1,cold,,\nLima,2,,,\n',
      'a title': 'Sales\n\ncity,sales,note\nOslo,1,cold\nLima,2,\n',
      'a title with a comma': 'Sales, by city\ncity,sales,note\nOslo,1,cold\nLima,2,\n',
      'a padded title': 'Sales;;\nMade;2024-01-05;\n;;\ncity;sales;note\nOslo;1;cold\nLima;2;\n',
      'merged cells above the header': 'Place,,Remarks\ncity,sales,note\nOslo,1,cold\nLima,2,\n',
      'a repeated header': 'city,sales,note\nOslo,1,cold\ncity,sales,note\nLima,2,\n',
    }),
  )('a file with %s gives the same records', (_, text) => {
    expect(read(text).rows).toEqual(CITIES);
  });

  test('says when it has left out a title, and headerLine overrules it', () => {
    const text = 'Sales\na,b\nc,d\n';
    expect(read(text).notes).toEqual([expect.stringMatching(/header on line 2.*"headerLine"/)]);
    expect(read(text, { headerLine: 3, columns: ['x', 'y'] })).toEqual({ columns: ['x', 'y'], rows: [], notes: [] });
    expect(() => read(text, { headerLine: 9 })).toThrow('line 9 holds no header');
  });

  test('a header with an unnamed column is not taken for merged cells', () => {
    expect(read('city,,note\nOslo,x,cold\nLima,y,warm\n').columns).toEqual(['city', 'column2', 'note']);
    expect(read('city,,sales\nOslo,x,1\nLima,y,2\n').columns).toEqual(['city', 'column2', 'sales']);
  });

  test('a decimal comma is not the delimiter, nor is a stray semicolon in one column', () => {
    expect(read('a;b\n1,5;2,5\n3,5;4,5\n').rows[0]).toEqual({ a: '1,5', b: '2,5' });
    expect(read('name\nAda\nx;y\nBo\n').rows).toEqual([{ name: 'Ada' }, { name: 'x;y' }, { name: 'Bo' }]);
  });

  test('quoted cells hold delimiters, quotes and line ends, and a quote inside a bare cell is a character', () => {
    expect(read('a,b\r\n"x,\r\n\r\n""y""",5" disk\r\n').rows).toEqual([{ a: 'x,\n\n"y"', b: '5" disk' }]);
  });

  test('a row of numbers is not taken for a header, but years are', () => {
    expect(() => read('1,2\n3,4\n')).toThrow(/line 1 holds only numbers.*"columns"/);
    expect(read('Oslo,1\nLima,2\n').notes).toEqual([expect.stringContaining('set "columns"')]);
    expect(read('1,2\n3,4\n', { columns: ['a', 'b'] }).rows).toHaveLength(2);
    expect(read('city,2023,2024\nOslo,1,2\n')).toMatchObject({ rows: [{ city: 'Oslo', 2023: '1' }], notes: [] });
  });

  test('empty, repeated and dangerous names all get a column', () => {
    const [row] = read(',a,a,__proto__\n1,2,3,4\n').rows;
    expect(Object.entries(row).join(' ')).toBe('column1,1 a,2 a_2,3 __proto__,4');
  });

  test('names the line of a row that does not fit', () => {
    expect(() => read('T\na,b\n"1\n1",2\n3,4\n5,6,7\n')).toThrow('line 6 has 3 cells where the table has 2');
    expect(() => read('a,b\n1,2,3\n4,5,6\n')).toThrow('line 2 has 3 cells');
  });

  test('a quote that is never closed costs only its own line', () => {
    const seen = [];
    const reader = new CsvReader({ delimiter: ',', columns: ['a', 'b'], header: ['a', 'b'] }, 1000, {
      record: ({ a }) => seen.push(a),
      bad: (_text, line) => seen.push(line),
    });
    for (const line of ['one,"x', 'two,y', '"three",z', 'four,"x', 'five,y']) reader.push(line);
    reader.end();
    expect(seen).toEqual([1, 'two', 'three', 4, 'five']);
  });

  test('reads GBK, and says so', () => {
    expect(inEnglish(readCsv(iconv.encode('城市,销量\n上海,1\n', 'gbk')))).toMatchObject({
      rows: [{ 城市: '上海', 销量: '1' }],
      notes: [expect.stringContaining('gb18030')],
    });
  });
});

describe('writing', () => {
  test('no cell becomes a formula, and numbers stay numbers', () => {
    expect(csvLine(['=1+1', '+A1', '-2+3', '@SUM(1)', ' =x', '＝1', '\tx', 'a;=1'])).toBe(
      `'=1+1,'+A1,'-2+3,'@SUM(1),' =x,'＝1,"'\tx","a;=1"`,
    );
    expect(csvLine([-5, '-1.5', 10n, null, true, new Date(0), { a: 1 }])).toBe(
      '-5,-1.5,10,,true,1970-01-01T00:00:00.000Z,"{""a"":1}"',
    );
  });

  test('what is written reads back the same', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a ,;"\n\t中') }).filter((text) => !/^[\t\n]/.test(text));
    const property = fc.property(fc.array(fc.tuple(cell, cell), { minLength: 1 }), (pairs) => {
      const rows = pairs.map(([a, b], id) => ({ a, id: String(id), b }));
      const text = [['a', 'id', 'b'], ...rows.map(Object.values)].map(csvLine).join('\n');
      expect(read(text).rows).toEqual(rows);
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });
});
