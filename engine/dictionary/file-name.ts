/** In a file's name the server spells a special character as `@` and four hex digits. */
export function decodeFileName(name: string): string {
  return name.replace(/@([0-9a-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
