import { FitAddon } from '@xterm/addon-fit';
import { type ISearchOptions, SearchAddon } from '@xterm/addon-search';
import { type ITheme, Terminal } from '@xterm/xterm';
import { Screen } from './screen.ts';

const SCROLLBACK = 10_000;

interface Keyboard {
  press(data: string): void;
  paste(text: string): void;
}

function token(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

function currentTheme(): ITheme {
  return {
    background: token('--sunken'),
    foreground: token('--text'),
    cursor: token('--text'),
    cursorAccent: token('--sunken'),
    selectionBackground: token('--selection'),
    scrollbarSliderBackground: token('--line-strong'),
    overviewRulerBorder: token('--sunken'),
    cyan: token('--accent'),
    brightBlack: token('--muted'),
    yellow: token('--warning'),
    red: token('--danger'),
  };
}

/** An xterm that outlives its place in the page, so that a console keeps its text and its command behind other tabs. */
export class TerminalView {
  readonly screen: Screen;
  readonly #element = document.createElement('div');
  readonly #terminal: Terminal;
  readonly #fit = new FitAddon();
  readonly #search = new SearchAddon();
  readonly #disposed = new AbortController();

  /** Without a keyboard, it is read-only. */
  constructor(keyboard?: Keyboard) {
    const terminal = new Terminal({
      allowProposedApi: true,
      fontFamily: token('--font-mono'),
      fontSize: 12,
      lineHeight: 1.15,
      scrollback: SCROLLBACK,
      // Search matches are marked beside the text, and the scrollbar takes this width too.
      overviewRuler: { width: 7 },
      theme: currentTheme(),
      disableStdin: !keyboard,
      cursorInactiveStyle: keyboard ? 'outline' : 'none',
    });
    this.#terminal = terminal;
    this.#element.className = 'terminal-view';
    this.screen = new Screen(terminal);
    terminal.loadAddon(this.#fit);
    terminal.loadAddon(this.#search);
    terminal.attachCustomKeyEventHandler((event) => !this.#leavesToPage(event, keyboard !== undefined));
    terminal.onData((data) => keyboard?.press(data));

    const { signal } = this.#disposed;
    const retheme = (): unknown => (terminal.options.theme = currentTheme());
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', retheme, { signal });
    // Taken before xterm sees it, which would pass pasted control characters on as if they were keys.
    const paste = (event: ClipboardEvent): void => {
      event.preventDefault();
      event.stopPropagation();
      keyboard?.paste(event.clipboardData?.getData('text/plain') ?? '');
      terminal.scrollToBottom();
    };
    this.#element.addEventListener('paste', paste, { capture: true, signal });
  }

  /** Shows it in `host` at that size, until the returned function is called. */
  attach(host: HTMLElement): () => void {
    host.append(this.#element);
    if (!this.#terminal.element) this.#terminal.open(this.#element);
    const observer = new ResizeObserver(() => this.screen.resize(() => this.#refit()));
    observer.observe(host);
    return () => {
      observer.disconnect();
      this.#element.remove();
    };
  }

  /** Whether the terminal has been shown. Until then its width is only a guess. */
  get sized(): boolean {
    return this.#terminal.element !== undefined;
  }

  focus(): void {
    this.#terminal.focus();
  }

  /** `typed` looks again from the current match, as the text grows. An empty text ends the search. */
  find(text: string, step: 'typed' | 'previous' | 'next'): void {
    const [found, active] = [token('--match'), token('--warning')];
    const options: ISearchOptions = {
      incremental: step === 'typed',
      decorations: {
        matchBackground: found,
        matchOverviewRuler: found,
        activeMatchBorder: active,
        activeMatchColorOverviewRuler: active,
      },
    };
    if (text === '') {
      this.#search.clearDecorations();
      this.#terminal.clearSelection();
    } else if (step === 'next') this.#search.findNext(text, options);
    else this.#search.findPrevious(text, options);
  }

  onMatches(listener: (at: number, total: number) => void): () => void {
    const listening = this.#search.onDidChangeResults((result) => listener(result.resultIndex, result.resultCount));
    return () => listening.dispose();
  }

  dispose(): void {
    this.#disposed.abort();
    this.#terminal.dispose();
  }

  #refit(): void {
    if (this.#element.isConnected && !this.#disposed.signal.aborted) this.#fit.fit();
  }

  /** Copy, paste, find, zoom and the keys that move the focus belong to the page. */
  #leavesToPage(event: KeyboardEvent, writable: boolean): boolean {
    const key = event.key.toLowerCase();
    if (/^f\d+$/.test(key) || (key === 'tab' && (event.shiftKey || !writable))) return true;
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return false;
    if (key !== 'c') return ['v', 'f', 'o', 's', '.', 'enter', '-', '=', '+', '0'].includes(key);
    if (!this.#terminal.hasSelection()) return event.shiftKey;
    if (event.type === 'keydown') {
      event.preventDefault();
      void navigator.clipboard.writeText(this.#terminal.getSelection());
      // With the selection gone, the next Ctrl-C interrupts.
      this.#terminal.clearSelection();
    }
    return true;
  }
}
