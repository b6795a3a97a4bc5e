import path from 'node:path';
import ts from 'typescript';
import type { Surface } from '../../test/compatibility/support/releases';

/** What no run of a program lists. It is found by types and names, wherever the files lie. */
export function namesInSource(
  checkout: string,
): Pick<Surface, 'problemCodes' | 'extensionExports'> {
  const config: unknown = ts.readConfigFile(path.join(checkout, 'tsconfig.json'), (file) =>
    ts.sys.readFile(file),
  ).config;
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, checkout);
  const own = fileNames.filter((file) => file.startsWith(path.join(checkout, 'src', path.sep)));
  const program = ts.createProgram(own, options);
  const checker = program.getTypeChecker();
  const files = own.flatMap((file) => program.getSourceFile(file) ?? []);
  return {
    problemCodes: [...new Set(files.flatMap((file) => codesIn(file, checker)))].sort(),
    extensionExports: files.flatMap((file) => activationResult(file, checker)),
  };
}

/** The strings that are given to a parameter, property, variable or tuple member named `code`. */
function codesIn(file: ts.SourceFile, checker: ts.TypeChecker): string[] {
  const codes: string[] = [];
  const isCode = (name: ts.Node | undefined): boolean => name?.getText() === 'code';
  const take = (value: ts.Expression | undefined): void => {
    if (value) codes.push(...stringsOf(value, checker));
  };
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      const parameters = checker.getResolvedSignature(node)?.parameters ?? [];
      take(node.arguments?.[parameters.findIndex(({ name }) => name === 'code')]);
    } else if (ts.isArrayLiteralExpression(node)) {
      const type = checker.getContextualType(node);
      const tuple = type && checker.isTupleType(type) ? (type as ts.TupleTypeReference) : undefined;
      const labels = tuple?.target.labeledElementDeclarations ?? [];
      take(node.elements[labels.findIndex((label) => isCode(label?.name))]);
    } else if (
      ts.isPropertyAssignment(node) ||
      ts.isVariableDeclaration(node) ||
      ts.isParameter(node) ||
      ts.isBindingElement(node)
    ) {
      if (isCode(node.name)) take(node.initializer);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return codes.filter((code) => /^[a-z][a-z\d-]*$/.test(code));
}

function stringsOf(value: ts.Expression, checker: ts.TypeChecker): string[] {
  if (ts.isConditionalExpression(value))
    return [value.whenTrue, value.whenFalse].flatMap((each) => stringsOf(each, checker));
  if (ts.isBinaryExpression(value))
    return [value.left, value.right].flatMap((each) => stringsOf(each, checker));
  const type = checker.getTypeAtLocation(value);
  return (type.isUnion() ? type.types : [type]).flatMap((each) =>
    each.isStringLiteral() ? each.value : [],
  );
}

/** The members of what the extension's `activate` returns. */
function activationResult(file: ts.SourceFile, checker: ts.TypeChecker): string[] {
  return file.statements.filter(ts.isFunctionDeclaration).flatMap((declaration) => {
    const isEntry =
      declaration.name?.text === 'activate' &&
      declaration.parameters[0]?.type?.getText().endsWith('ExtensionContext');
    const result = isEntry && checker.getSignatureFromDeclaration(declaration)?.getReturnType();
    const members = result ? checker.getAwaitedType(result)?.getProperties() : undefined;
    return members?.map(({ name }) => name) ?? [];
  });
}
