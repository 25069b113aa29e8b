// Prints the types of the service's replies, for the dashboard's type check.

import openapiTS, { astToString } from "openapi-typescript";
import ts from "typescript";

const { createKeywordTypeNode, createUnionTypeNode } = ts.factory;

/** The dashboard reads a time as text where a double would round it: see `parse` in web/js/api/client.js. */
const time = createUnionTypeNode([ts.SyntaxKind.NumberKeyword, ts.SyntaxKind.StringKeyword].map(createKeywordTypeNode));

const types = await openapiTS(new URL("../openapi.yaml", import.meta.url), {
  rootTypes: true,
  rootTypesNoSchemaPrefix: true,
  transform: (_, { path }) => (path === "#/components/schemas/Time" ? time : undefined),
});
console.log(astToString(types));
