import { InputError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/app.ts';

interface Lifecycle<All, Service> {
  /**
   * A dependency whose events this service must not miss. Whenever that dependency is made, this service is made too,
   * before anyone else is given the dependency.
   */
  observes?: keyof All;
  close?(service: Service): unknown;
}

/** How one service is made and closed. */
export interface Definition<All, Service> extends Lifecycle<All, Service> {
  needs: readonly (keyof All)[];
  make(dependencies: never): Service | Promise<Service>;
}

/** A definition for each service in `Own`, which may depend on any service in `All`. */
export type Definitions<Own, All = Own> = { [Name in keyof Own]: Definition<All, Own[Name]> };

/** Gives a function that writes definitions, and checks that each `make` uses only the services that it `needs`. */
export function definerOf<All>() {
  return <Service, Needed extends keyof All = never>(
    needs: Needed[],
    make: (dependencies: Pick<All, Needed>) => Service | Promise<Service>,
    lifecycle: Lifecycle<Pick<All, Needed>, NoInfer<Service>> = {},
  ): Definition<Pick<All, Needed>, Service> => ({ needs, make, ...lifecycle });
}

/** Makes each service once, when it is first asked for. The services close in the reverse order of their definitions. */
export class LazyContainer<All> {
  readonly #definitions: Definitions<All>;
  readonly #names: (keyof All)[];
  readonly #instances: { [Name in keyof All]?: Promise<All[Name]> } = {};
  readonly #closed = new Set<keyof All>();

  constructor(definitions: Definitions<All>) {
    this.#definitions = definitions;
    this.#names = Object.keys(definitions) as (keyof All)[];
  }

  async get<Name extends keyof All>(name: Name): Promise<All[Name]> {
    const observers = this.#names.filter((other) => this.#definitions[other].observes === name);
    const [service] = await Promise.all([this.#instance(name), ...observers.map((other) => this.#instance(other))]);
    return service;
  }

  /** Gives several services by name. It can be passed around without its container. */
  readonly load = <Name extends keyof All = never>(...names: Name[]): Promise<Pick<All, Name>> =>
    this.#collect(names, (name) => this.get(name));

  /** Gives the service only if it has been asked for. A failure to make it was reported to whoever asked. */
  async existing<Name extends keyof All>(name: Name): Promise<All[Name] | undefined> {
    return this.#instances[name]?.catch(() => undefined);
  }

  /** Closes one service at a time. A service that is closing can still ask for those defined before it. */
  async close(): Promise<void> {
    for (const name of [...this.#names].reverse()) {
      this.#closed.add(name);
      const service = await this.existing(name);
      if (service !== undefined) await this.#definitions[name].close?.(service);
    }
  }

  #instance<Name extends keyof All>(name: Name): Promise<All[Name]> {
    this.#instances[name] ??= this.#make(name);
    return this.#instances[name];
  }

  async #make<Name extends keyof All>(name: Name): Promise<All[Name]> {
    if (this.#closed.has(name)) throw new InputError(messages.closing);
    const { needs, observes, make } = this.#definitions[name];
    // `get` waits for a service's observers, so an observer that called it would wait for itself.
    const dependencies = await this.#collect(needs, (each) =>
      each === observes ? this.#instance(each) : this.get(each),
    );
    return make(dependencies as never);
  }

  async #collect<Name extends keyof All>(
    names: readonly Name[],
    get: (name: Name) => Promise<unknown>,
  ): Promise<Pick<All, Name>> {
    return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await get(name)])));
  }
}
