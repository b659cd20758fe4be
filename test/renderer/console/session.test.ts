import headless from '@xterm/headless';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Screen } from '../../../src/renderer/features/console/screen.ts';
import { Session } from '../../../src/renderer/features/console/session.ts';

const LEFT = '\x1b[D';

/** A console on a real terminal emulator, with a record of what it asks for. */
function open({ cols = 40, rows = 8, candidates = [] } = {}) {
  const terminal = new headless.Terminal({ cols, rows, allowProposedApi: true, scrollback: 100_000 });
  const screen = new Screen(terminal);
  const calls = [];
  const session = new Session({
    id: 'c',
    screen,
    history: [],
    call: async (name, { id: _id, ...rest }) => {
      calls.push([name.replace('consoles.', ''), ...Object.values(rest)]);
      return candidates;
    },
    commandChanged() {},
    closeRequested: () => calls.push(['close']),
  });

  /** The lines being shown once all is drawn, with wrapped rows joined. */
  async function lines() {
    for (let round = 0; round < 3; round++) {
      await Promise.resolve();
      await new Promise((resolve) => terminal.write('', resolve));
    }
    const buffer = terminal.buffer.active;
    const rows = Array.from({ length: buffer.length }, (_, at) => buffer.getLine(at));
    const text = rows.map((row) => (row.isWrapped ? '' : '\n') + row.translateToString(true)).join('');
    return text
      .slice(1)
      .trimEnd()
      .split('\n')
      .map((line) => line.trimEnd());
  }

  return {
    terminal,
    screen,
    session,
    calls,
    lines,
    press: (...keys) => keys.forEach((key) => void session.press(key)),
    reading() {
      session.start('producer');
      session.prompted('>');
      calls.length = 0;
    },
  };
}

describe('on the screen', () => {
  test('output appears above a half-typed line, which keeps its cursor', async () => {
    const { screen, press, lines, terminal, reading } = open();
    reading();
    press('你好 world', LEFT, LEFT);
    await lines();
    screen.print('one\ntw');
    expect(await lines()).toEqual(['$ producer', 'one', 'tw', '>你好 world']);
    screen.print('o\n');
    expect(await lines()).toEqual(['$ producer', 'one', 'two', '>你好 world']);
    expect(terminal.buffer.active.cursorX).toBe(9);
  });

  test('a wrapped line of narrow and wide characters is edited without leaving anything behind', async () => {
    const keys = fc.array(fc.constantFrom('a', 'b', '字', '😀', '\x7f', LEFT, '\x01', '\x05'), {
      maxLength: 25,
      size: 'max',
    });
    const property = fc.asyncProperty(keys, fc.integer({ min: 7, max: 12 }), async (pressed, cols) => {
      const { screen, press, lines, terminal } = open({ cols, rows: 12 });
      screen.print('above\n');
      let [before, after] = [[], []];
      for (const key of pressed) {
        press(key);
        await Promise.resolve();
        if (key === '\x7f') before.pop();
        else if (key === LEFT) after.unshift(...before.splice(-1));
        else if (key === '\x01') [before, after] = [[], [...before, ...after]];
        else if (key === '\x05') [before, after] = [[...before, ...after], []];
        else before.push(key);
      }
      expect(await lines()).toEqual(['above', `$ ${[...before, ...after].join('')}`.trimEnd()]);
      const { cursorX, cursorY, baseY } = terminal.buffer.active;
      expect(
        terminal.buffer.active
          .getLine(baseY + cursorY)
          .getCell(cursorX)
          .getChars(),
      ).toBe(after[0] ?? ' ');
    });
    await fc.assert(property, { numRuns: 60 });
  });

  test('a line taller than the terminal is in the scrollback once, after it is entered', async () => {
    const { press, lines, reading, calls } = open({ cols: 10, rows: 3 });
    reading();
    for (const key of ['x'.repeat(100), '\x01', 'a', '\x05', 'z', '\r']) {
      press(key);
      await lines();
    }
    const typed = `a${'x'.repeat(100)}z`;
    expect(await lines()).toEqual(['$ producer', `>${typed}`, '>']);
    expect(calls).toEqual([['input', [typed]]]);
  });

  test.each([12, 60])('a typed line survives a change from 20 columns to %i', async (cols) => {
    const { terminal, screen, press, lines } = open({ cols: 20 });
    screen.print('above\n');
    press('0123456789'.repeat(3));
    await lines();
    screen.resize(() => terminal.resize(cols, 8));
    screen.print('meanwhile\n');
    expect(await lines()).toEqual(['above', 'meanwhile', `$ ${'0123456789'.repeat(3)}`]);
  });

  test('escape sequences are shown, whether printed or pasted', async () => {
    const { screen, session, lines } = open();
    screen.print('kept\n\x1b[2Jred\rover\n');
    session.paste('\x1b[31m\b');
    expect(await lines()).toEqual(['kept', '\\x1b[2Jred\\x0dover', '$ \\x1b[31m\\x08']);
  });

  test('a flood is cut short, and every line is either shown or counted', async () => {
    const { screen, lines } = open({ cols: 120 });
    for (let chunk = 0; chunk < 300; chunk++) screen.print(`${'x'.repeat(99)}\n`.repeat(100));
    const shown = await lines();
    const dropped = Number(/… ([\d,]+) lines not shown/.exec(shown.at(-2))[1].replace(',', ''));
    expect(dropped).toBeGreaterThan(20_000);
    expect(shown.length - 2 + dropped).toBe(30_000);
  });
});

describe('lines and commands', () => {
  test('Backspace never reaches the command, and a tab does', () => {
    const { press, calls, reading } = open();
    reading();
    press('kex', '\b', 'y', '\t', 'vv', '\x7f', '\r');
    expect(calls).toEqual([['input', ['key\tv']]]);
  });

  test('pasted lines go to whatever reads next: the prompt, then the command', () => {
    const { session, calls } = open();
    session.paste('create \\\n  --topic t\nproducer\none\ntwo\nthr');
    session.exited();
    session.prompted('>');
    expect(calls).toEqual([
      ['run', 'create   --topic t'],
      ['run', 'producer'],
      ['input', ['one', 'two']],
    ]);
  });

  test('a large paste is sent whole and in order', () => {
    const { session, calls, reading } = open();
    reading();
    const pasted = Array.from({ length: 2500 }, (_, at) => `line ${at}`);
    session.paste(`${pasted.join('\n')}\n`);
    expect(calls.flatMap(([, lines]) => lines)).toEqual(pasted);
  });

  test('Ctrl-C drops the lines that waited, so that they never run as commands', async () => {
    const { session, press, calls, lines } = open({ cols: 80 });
    press('consumer', '\r', 'hello', '\r');
    expect(await lines()).toEqual(['$ consumer', '1 line waiting: the command is not reading. Ctrl-C stops it.']);
    press('\x03');
    session.exited();
    expect(calls).toEqual([['run', 'consumer'], ['interrupt']]);
    expect(await lines()).toEqual(['$ consumer', '^C', '$']);
  });

  test('Ctrl-D ends the input after the lines typed ahead, and at the prompt closes the console', () => {
    const { session, press, calls } = open();
    press('producer', '\r', 'last', '\r', '\x04');
    session.prompted('>');
    session.exited();
    press('\x04');
    expect(calls).toEqual([['run', 'producer'], ['input', ['last']], ['endInput'], ['close']]);
  });

  test('commands and their input have histories of their own', async () => {
    const { session, press, lines, reading } = open();
    reading();
    press('record', '\r', '\x1b[A');
    expect((await lines()).at(-1)).toBe('>record');
    session.exited();
    press('\x15', '\x1b[A');
    expect((await lines()).at(-1)).toBe('$ producer');
  });

  test('Tab lists the candidates when they agree on nothing more', async () => {
    const { press, lines } = open({ candidates: ['help', 'history'] });
    press('h', '\t');
    expect(await lines()).toEqual(['$ h', 'help     history', '$ h']);
  });
});

test('a notice is broken between words, and wide ones count twice', async () => {
  const { screen, lines } = open({ cols: 12 });
  screen.printSentence({ text: '警告： port 9999 is taken.\nSee a-very-long-name now' });
  expect((await lines()).slice(0, 6)).toEqual(['警告： port', '9999 is', 'taken.', 'See', 'a-very-long-name', 'now']);
});
