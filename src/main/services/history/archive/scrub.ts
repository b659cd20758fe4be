import { homedir } from 'node:os';
import { dirname, isAbsolute, win32 } from 'node:path';
import { catalog } from '../../../catalog/index.ts';
import type { BatchDetail, NodeError, NodeReport } from '../../../shared/history/history.ts';
import { messages } from '../../../shared/messages/catalogs/archive.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import type { NodeDocument, PipelineDocument } from '../../../shared/pipeline/pipeline.ts';
import { isPlainObject } from '../../../shared/pipeline/settings.ts';

/** A shorter value, such as a port, is no secret, and would be found in all sorts of text. */
const SHORTEST_SECRET = 6;
const SECRET_NAME = /auth|key|token|secret|passw|cookie|credential/i;
const ADDRESS_PARTS = /\b([a-z][a-z\d+.-]*:\/\/)(?:[^\s/@"']*@)?([^\s?#"']*)(?:\?[^\s"']*)?/gi;

function mapTexts<Value>(value: Value, change: (text: string) => string): Value {
  if (typeof value === 'string') return change(value) as Value;
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change)) as Value;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, mapTexts(item, change)])) as Value;
}

function variablesIn(value: unknown): string[] {
  if (isPlainObject(value) && typeof value.env === 'string') return [value.env];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(variablesIn) : [];
}

function pathSettings(node: NodeDocument): [name: string, path: string][] {
  const settings = catalog.get(node.type)?.settings ?? {};
  return Object.entries(node).flatMap(([name, value]) =>
    Object.hasOwn(settings, name) && settings[name]!.info.kind === 'path' && typeof value === 'string'
      ? [[name, value]]
      : [],
  );
}

/** Removes the user, the password and the query from each URL in a text. */
function bareAddresses(text: string): string {
  return text.replace(ADDRESS_PARTS, '$1$2');
}

function withoutQuotes<Error extends NodeError | undefined>(error: Error): Error {
  return error && { ...error, message: messages.messageLeftOut, record: undefined };
}

/**
 * Takes this machine's folders and the secrets that a pipeline names out of what is exported. Records stay as they are,
 * since a replay must give them back exactly.
 */
export class Scrubber {
  /** Longest first, so that a folder goes before the one that holds it. */
  private readonly replacements: [text: string, shown: string][];

  constructor(documents: PipelineDocument[], pipelinePath: string | undefined, home: string) {
    const written = documents.flatMap(({ nodes }) => nodes.flatMap(pathSettings));
    const absolute = written.map(([, path]) => path.replace(/^file:\/\//i, '')).filter((path) => isAbsolute(path));
    const folders: [string, string][] = [
      ...(pipelinePath === undefined ? [] : [[dirname(pipelinePath), '.'] as [string, string]]),
      ...absolute.map((path): [string, string] => [dirname(path), '.']),
      [home, 'WEIR_HOME'],
      [homedir(), '~'],
    ];
    const secrets = documents
      .flatMap(variablesIn)
      .map((name): [string, string] => [process.env[name] ?? '', `$${name}`]);
    this.replacements = [
      // A root folder reveals nothing about the machine. Code holds a Windows path with its backslashes doubled.
      ...folders
        .filter(([folder]) => dirname(folder) !== folder)
        .flatMap(([folder, shown]) =>
          [folder, folder.replaceAll('\\', '/'), folder.replaceAll('\\', '\\\\')].map((each): [string, string] => [
            each,
            shown,
          ]),
        ),
      ...secrets.filter(([secret]) => secret.length >= SHORTEST_SECRET),
    ].sort(([a], [b]) => b.length - a.length);
  }

  text(text: string): string {
    return this.replacements.reduce((result, [found, shown]) => result.replaceAll(found, () => shown), text);
  }

  message(text: Localizable): Localizable {
    return mapTexts(text, (each) => this.text(each));
  }

  document({ tests, nodes, ...rest }: PipelineDocument, withRecords: boolean): PipelineDocument {
    return {
      ...mapTexts(rest, (text) => this.text(text)),
      name: rest.name,
      nodes: nodes.map((node) => this.node(node, withRecords)),
      ...(withRecords && tests && { tests }),
    };
  }

  detail({ nodes, console: logged, failure, spark, tasks }: BatchDetail, withRecords: boolean): BatchDetail {
    const scrubbed = <Value>(value: Value): Value => mapTexts(value, (text) => bareAddresses(this.text(text)));
    const report = ({ samples, state, hotKey, panel, errors, ...rest }: NodeReport): NodeReport =>
      withRecords
        ? { ...scrubbed(rest), samples, state, hotKey, panel, errors: scrubbed(errors) }
        : { ...scrubbed({ ...rest, lastError: undefined }), samples: [], errors: errors.map(withoutQuotes) };
    return {
      nodes: Object.fromEntries(Object.entries(nodes).map(([id, each]) => [id, report(each)])),
      tasks,
      console: withRecords ? scrubbed(logged) : [],
      failure: withRecords ? scrubbed(failure) : withoutQuotes(failure),
      spark: scrubbed(spark),
    };
  }

  private node({ batches, ...written }: NodeDocument, withRecords: boolean): NodeDocument {
    const { id, type, inputs } = written;
    const node = { ...written };
    for (const [name, path] of pathSettings(written)) {
      if (/^(file:|[a-z]:[\\/]|[\\/])/i.test(path)) node[name] = win32.basename(path);
      else node[name] = bareAddresses(path);
    }
    if (isPlainObject(node.headers)) {
      const headers = Object.entries(node.headers).map(([name, value]) => [
        name,
        SECRET_NAME.test(name) && !isPlainObject(value) ? { env: name.toUpperCase().replace(/\W/g, '_') } : value,
      ]);
      node.headers = Object.fromEntries(headers);
    }
    // A webhook's secret is its path.
    if (typeof node.url === 'string') node.url = bareAddresses(node.url).replace(/^(https?:\/\/[^/]*).*/i, '$1');
    // A queue's records are part of its settings.
    const own = batches !== undefined && { batches: withRecords ? batches : [] };
    return { ...mapTexts(node, (text) => this.text(text)), id, type, ...(inputs && { inputs }), ...own };
  }
}
