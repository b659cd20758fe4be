import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import type { Schema, SchemaType } from './schema.ts';

const IMPORTS: Partial<Record<SchemaType, RegExp>> = {
  PROTOBUF: /(?:^|;)\s*import\s+(?:public\s+|weak\s+)?["']((?!google\/protobuf\/)[^"']+)["']/gm,
  JSON: /"\$ref"\s*:\s*"([^"#]+)/g,
};

/** The names of the other files that a schema's text refers to. */
export function importsOf(type: SchemaType, text: string): string[] {
  const pattern = IMPORTS[type];
  return pattern ? [...new Set(Array.from(text.matchAll(pattern), (match) => match[1]!))] : [];
}

function readText(path: string): string {
  try {
    return readFileSync(path, 'utf8').replace(/^\ufeff/, '');
  } catch (error) {
    throw new WeirError(messages.unreadableFile({ path, reason: reasonOf(error) }));
  }
}

/** A Protobuf import is looked for in the file's folder and in those above it, since it may start at a project's root. */
function locate(name: string, folder: string, type: SchemaType): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name);
  return type !== 'PROTOBUF' || dirname(folder) === folder ? undefined : locate(name, dirname(folder), type);
}

/** Reads a schema with the files that it refers to. One that is not there is left for the codec to know, or to miss. */
export function readSchemaFile(type: SchemaType, path: string): Schema {
  const references: Schema['references'] = [];
  const seen = new Set([path]);
  const visit = (file: string): string => {
    const text = readText(file);
    for (const name of importsOf(type, text)) {
      const found = locate(name, dirname(path), type);
      if (!found || seen.has(found)) continue;
      seen.add(found);
      references.push({ name, text: visit(found) });
    }
    return text;
  };
  return { type, text: visit(path), references };
}
