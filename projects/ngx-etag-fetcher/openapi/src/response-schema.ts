import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Operation } from './operation';

/** Checks a body against the operation's generated validators, and leaves it as it came. */
export function responseSchema(
  { validators = {} }: Operation,
  isPaged: boolean,
): StandardSchemaV1 | undefined {
  const statuses = Object.keys(validators).filter((status) => status.startsWith('2'));
  const names = isPaged ? ['rows'] : statuses.length ? statuses : ['default'];
  const schemas = names.flatMap((name) => validators[name] ?? []);
  if (!schemas.length) return undefined;
  const validate = (value: unknown): StandardSchemaV1.Result<unknown> => {
    let failure: StandardSchemaV1.Result<unknown> | undefined;
    for (const schema of schemas) {
      const result = schema['~standard'].validate(value) as StandardSchemaV1.Result<unknown>;
      if (!result.issues) return { value };
      failure ??= result;
    }
    return failure!;
  };
  return { '~standard': { version: 1, vendor: 'ngx-etag-fetcher', validate } };
}
