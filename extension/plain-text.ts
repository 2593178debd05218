/**
 * Notifications turn `[x](command:…)` into a link, and lists turn `$(x)` into an icon. A zero-width
 * space keeps text from a user's file as the text that it is.
 */
export function plainText(text: string): string {
  return text.replace(/([\]$])\(/g, '$1\u200b(');
}
