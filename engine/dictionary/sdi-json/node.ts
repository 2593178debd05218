import { DamageError } from '../../bytes/errors';

/** An object in an SDI document. The document comes from the file, so every member is checked as it is read. */
export class SdiNode {
  private readonly members: Record<string, unknown>;

  constructor(
    value: unknown,
    private readonly path = 'document',
  ) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw new DamageError(`The SDI's ${path} should be an object.`, { code: 'sdi-shape' });
    }
    this.members = value as Record<string, unknown>;
  }

  has(key: string): boolean {
    return this.members[key] !== undefined;
  }

  wrong(key: string, expected: string): DamageError {
    return new DamageError(`The SDI's ${this.path}.${key} should be ${expected}.`, { code: 'sdi-shape' });
  }

  text(key: string, absent?: string): string {
    const value = this.members[key] ?? absent;
    if (typeof value !== 'string') throw this.wrong(key, 'a string');
    return value;
  }

  number(key: string, absent?: number): number {
    const value = this.members[key] ?? absent;
    if (typeof value !== 'number' || !Number.isInteger(value) || value < 0) throw this.wrong(key, 'a whole number');
    return value;
  }

  flag(key: string, absent?: boolean): boolean {
    const value = this.members[key] ?? absent;
    if (typeof value !== 'boolean') throw this.wrong(key, 'true or false');
    return value;
  }

  base64(key: string): Buffer {
    return Buffer.from(this.text(key), 'base64');
  }

  /** The entry of `choices` that a member's number selects. */
  choice<Choice>(key: string, choices: Record<number, Choice | undefined>): Choice {
    const chosen = choices[this.number(key)];
    if (chosen === undefined) throw this.wrong(key, `a value that MySQL defines, not ${this.number(key)}`);
    return chosen;
  }

  child(key: string): SdiNode {
    return new SdiNode(this.members[key], `${this.path}.${key}`);
  }

  /** A list that older versions do not write is `optional`. */
  list(key: string, optional = false): SdiNode[] {
    const value = this.members[key] ?? (optional ? [] : undefined);
    if (!Array.isArray(value)) throw this.wrong(key, 'a list');
    return value.map((item, at) => new SdiNode(item, `${this.path}.${key}[${at}]`));
  }

  /** A member of the form `name=value;name=value;`, in which a backslash escapes the next character. */
  properties(key: string): Properties {
    const values = new Map<string, string>();
    for (const pair of this.text(key, '').match(/(?:[^\\;]|\\[^])+/g) ?? []) {
      const equals = pair.indexOf('=');
      if (equals > 0) values.set(pair.slice(0, equals), pair.slice(equals + 1).replace(/\\([^])/g, '$1'));
    }
    const checked = (name: string, form: RegExp, expected: string): string | undefined => {
      const value = values.get(name);
      if (value !== undefined && !form.test(value)) throw this.wrong(`${key}.${name}`, expected);
      return value;
    };
    const digits = (name: string): string | undefined => checked(name, /^\d{1,20}$/, 'a whole number');
    return {
      text: (name) => values.get(name),
      number: (name) => mapped(digits(name), Number),
      bigint: (name) => mapped(digits(name), BigInt),
      hex: (name) => mapped(checked(name, /^(?:[0-9a-f]{2})*$/i, 'hex digits'), (value) => Buffer.from(value, 'hex')),
    };
  }
}

export interface Properties {
  text(name: string): string | undefined;
  number(name: string): number | undefined;
  bigint(name: string): bigint | undefined;
  hex(name: string): Buffer | undefined;
}

function mapped<Result>(value: string | undefined, convert: (value: string) => Result): Result | undefined {
  return value === undefined ? undefined : convert(value);
}
