import { builtinModules } from 'node:module';
import { uneval } from 'devalue';
import { Receiver } from '../../contracts/receiver.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { Broadcast } from '../broadcast.ts';
import { capturedValues } from './closure.ts';
import { functionText } from './function-text.ts';
import { readSetup, SetupName } from './setup.ts';

/** Node's globals that are enumerable. Any other enumerable one was put there by the script. */
const LISTED_GLOBALS =
  /^(global|(set|clear)(Immediate|Interval|Timeout)|queueMicrotask|structuredClone|atob|btoa|performance|fetch|crypto|navigator|process|console)$/;

/** What bundlers wrap inner functions in, to keep their names. */
const NAME_KEEPER = '__name';

function isStandardGlobal(name: string): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  // A REPL offers the built-in modules as globals, and the cores do not.
  return (
    descriptor !== undefined && (LISTED_GLOBALS.test(name) || !(descriptor.enumerable || builtinModules.includes(name)))
  );
}

/** Whether a function may use this name without declaring it, since the cores have it too. */
export function isShipped(name: string): boolean {
  return name === 'require' || name === 'Receiver' || name === 'LongInteger' || isStandardGlobal(name);
}

/** An expression that makes a copy of `value`. */
function sourceOf(value: unknown): string {
  return uneval(value, (item, js) => (item instanceof LongInteger ? js`LongInteger.of(${String(item)})` : undefined));
}

function refusal(owner: string, name: string, value: unknown): InputError {
  const start = `${owner}: the function uses "${name}" from outside itself. It runs on the core threads, which do not share the script's variables.`;
  if (name === 'this')
    return new InputError(`${start} Copy what it needs into a broadcast value: const shared = broadcast(this.field).`);
  const isModule = builtinModules.includes(name) || Object.prototype.toString.call(value) === '[object Module]';
  if (isModule) return new InputError(`${start} Call require() inside the function, or pass data in with broadcast().`);
  return new InputError(
    `${start} Pass it in as a broadcast value: const shared = broadcast(${name}), and use shared.value in the function. To change it, use foreachRDD, which runs in the script.`,
  );
}

/** Turns a script's functions into text for the cores, and the broadcasts that they name into a `setup`. */
export class Shipper {
  /** What each broadcast is called in `setup`. */
  private readonly names = new Map<Broadcast<unknown>, string>();
  private readonly declarations = new Map<string, string>();
  private readonly setups: string[] = [];

  get setup(): string {
    return [...[...this.declarations].map(([name, value]) => `const ${name} = ${value};`), ...this.setups].join('\n');
  }

  /** Adds a function's statements to the setup, and returns a placeholder for each name that the function returns. */
  addSetup(fn: { name: string }): Record<string, SetupName> {
    const { body, names } = readSetup(this.ship(fn, 'setup'));
    this.setups.push(body);
    return Object.fromEntries(names.map((name) => [name, new SetupName(name)]));
  }

  /** Throws when the function captures anything but a broadcast. `owner` names the call, for that message. */
  ship(fn: { name: string }, owner: string): string {
    const { source, free } = functionText(fn, owner);
    const captured = capturedValues(fn, free);
    const aliases = new Map<string, string>();
    for (const name of free) {
      const value = captured.get(name);
      if (value instanceof Broadcast) aliases.set(name, this.nameInSetup(value, name, owner));
      else if (value instanceof SetupName) aliases.set(name, value.name);
      else if (value === Receiver) aliases.set(name, 'Receiver');
      else if (value === LongInteger) aliases.set(name, 'LongInteger');
      else if (name === NAME_KEEPER) this.declarations.set(name, '(fn) => fn');
      else if (name !== 'require' && (captured.has(name) || !isStandardGlobal(name))) throw refusal(owner, name, value);
    }
    const renamed = [...aliases].filter(([local, declared]) => local !== declared);
    if (renamed.length === 0) return source;
    return `((${renamed.map(([local]) => local).join(', ')}) => ${source})(${renamed.map(([, declared]) => declared).join(', ')})`;
  }

  /** A broadcast keeps its variable's name, unless another broadcast or a global has it. */
  private nameInSetup(shared: Broadcast<unknown>, wanted: string, owner: string): string {
    const known = this.names.get(shared);
    if (known !== undefined) return known;
    let name = wanted;
    const isTaken = (): boolean => name in globalThis || isShipped(name) || [...this.names.values()].includes(name);
    for (let number = 2; isTaken(); number++) name = `${wanted}${number}`;
    this.names.set(shared, name);
    try {
      const { value } = shared;
      this.declarations.set(
        name,
        `{ value: ${typeof value === 'function' ? this.ship(value, owner) : sourceOf(value)} }`,
      );
      return name;
    } catch (error) {
      this.names.delete(shared);
      if (error instanceof InputError) throw error;
      throw new InputError(
        `${owner}: the broadcast value "${wanted}" cannot be copied to the cores: ${messageOf(error)}. Use plain data, Map, Set, Date, RegExp or a function of its own.`,
      );
    }
  }
}
