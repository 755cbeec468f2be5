import { InputError } from "../core/errors";
import { ifReadable } from "../files/file-error";
import { readTextFile } from "../files/text";
import { isSameRepository, parsePin, type PackageSpec } from "../packages/community";

/** The community packages that these configuration files pin. Where two files pin one repository, the first holds. */
export async function readPins(configFiles: readonly string[]): Promise<PackageSpec[]> {
  const pins: PackageSpec[] = [];
  for (const path of configFiles) {
    // Validating takes a while, and every worker thread comes here. Whoever needs an unreadable file reports it.
    const text = ifReadable(() => readTextFile(path).text);
    if (!text?.includes('"packages"')) continue;
    const { file, values } = await (await import("./config")).Config.parse(text, path);
    const own: PackageSpec[] = [];
    for (const [index, entry] of (values.packages ?? []).entries()) {
      try {
        own.push(checkedPin(entry, own));
      } catch (error) {
        throw error instanceof InputError ? file.error(["packages", index], error.message) : error;
      }
    }
    for (const pin of own) if (!pins.some((other) => isSameRepository(other, pin))) pins.push(pin);
  }
  return pins;
}

function checkedPin(entry: string, earlier: readonly PackageSpec[]): PackageSpec {
  const pin = parsePin(entry);
  if (!earlier.some((other) => isSameRepository(other, pin) && other.ref !== pin.ref)) return pin;
  throw new InputError("bad-package", `${pin.repository} is pinned at two versions. Keep one.`);
}
