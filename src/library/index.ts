import { InputError as InternalInputError } from "../core/errors";
import { matchesSelector as matches, parseSelector } from "../core/selector";
import { DiskCache } from "../files/disk-cache";
import { loadOniguruma } from "../files/installation";
import { Packages } from "../packages/packages";
import { findPackageSources, missingDefaults } from "../packages/sources";
import type * as api from "./api";
import { openedPackages } from "./opened-packages";

export const InputError: typeof api.InputError = InternalInputError;

export const loadPackages: typeof api.loadPackages = async (folders, options = {}) => {
  if (typeof folders === "string") throw new TypeError("loadPackages takes an array of folders.");
  const packages = options.packages?.map((given) => (typeof given === "string" ? { path: given } : given)) ?? [];
  const sources = findPackageSources({ folders, packages, discover: folders === undefined });
  const nothingFound = packages.length === 0 && missingDefaults(sources);
  if (nothingFound) throw nothingFound;

  const cache = options.cache === false ? undefined : new DiskCache({ directory: options.cache });
  const opened = new Packages(sources, { cache });
  await loadOniguruma();
  return openedPackages(opened, { cache, matcher: options.matcher });
};

export const matchesSelector: typeof api.matchesSelector = (selector, scopes) =>
  matches(parseSelector(selector), scopes);
