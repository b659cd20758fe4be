import type { SpecProblem } from '../../contracts/node-spec.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import {
  choice,
  flag,
  mustBe,
  optional,
  path,
  refine,
  SettingError,
  type SettingValues,
  text,
} from '../../shared/pipeline/settings.ts';

function readAddress(address: string): string {
  if (address.includes('@')) throw new SettingError(messages.loginInAddress);
  return /^https?:\/\//i.test(address) && URL.canParse(address) ? address : mustBe(messages.registryAddress, address);
}

/** The settings that `avro`, `protobuf` and `json` share. */
export const schemaSettings = {
  registry: optional(
    refine(
      text({
        help: "A schema registry's address. By default, the embedded registry.",
        example: 'http://localhost:8081',
      }),
      readAddress,
    ),
  ),
  registryUser: optional(text({ help: 'The user name or API key for the registry.', example: 'weir' })),
  registryPassword: optional(
    text({ help: 'The password or API secret for the registry.', secret: true, example: { env: 'REGISTRY_PASSWORD' } }),
  ),
  registryCa: optional(
    path({
      help: "A PEM file with the authority that signed the registry's certificate.",
      example: 'ca.pem',
      picks: 'file',
    }),
  ),
  keySchema: optional(
    path({ help: "A file with the keys' Avro, Protobuf or JSON schema.", example: 'key.avsc', picks: 'file' }),
  ),
  valueSchema: optional(
    path({ help: "A file with the values' Avro, Protobuf or JSON schema.", example: 'order.avsc', picks: 'file' }),
  ),
  keyMessage: optional(
    text({ help: "The keys' Protobuf message, if it is not the schema's first.", example: 'OrderKey' }),
  ),
  valueMessage: optional(
    text({ help: "The values' Protobuf message, if it is not the schema's first.", example: 'Order' }),
  ),
  framed: flag({
    help: "Whether a message with a schema starts with that schema's id in the registry.",
    default: true,
  }),
};

export const unwrapSetting = choice(['none', 'connect', 'debezium'], {
  help: "Takes the payload out of Kafka Connect's envelope, or the row out of a change from Debezium.",
  default: 'none',
});

export type SchemaSettings = SettingValues<typeof schemaSettings>;

/** Refuses settings that would have no effect. */
export function checkSchemas(
  values: SchemaSettings & { keyFormat: string; valueFormat: string; unwrap?: string },
): SpecProblem[] {
  const problems: SpecProblem[] = [];
  const refuse = (setting: string, fault: SpecProblem['message']): void => {
    problems.push({
      setting,
      message: messages.aboutSetting({ setting, fault }),
      suggestion: messages.changeOrRemove({ setting }),
    });
  };
  for (const setting of ['registryUser', 'registryPassword', 'registryCa'] as const) {
    if (values[setting] !== undefined && values.registry === undefined) refuse(setting, messages.needsRegistry);
  }
  for (const part of ['key', 'value'] as const) {
    const [format, file] = [values[`${part}Format`], values[`${part}Schema`]];
    if (format === 'text' || format === 'bytes') {
      const fault = messages.needsSchemaFormat({ setting: `${part}Format` });
      if (file !== undefined) refuse(`${part}Schema`, fault);
      if (part === 'value' && (values.unwrap ?? 'none') !== 'none') refuse('unwrap', fault);
    } else if (format !== 'json' && !values.framed && file === undefined) {
      refuse('framed', messages.needsSchemaFile({ setting: `${part}Schema` }));
    }
  }
  return problems;
}
