"""The languages that tree-sitter parses, each as the roles of its grammar's node types."""

from dataclasses import replace

from tree_sitter import Node

from faultcast.code.metrics.parsing import headers
from faultcast.code.metrics.parsing.syntax import Language, Role, child_of_type


def _is_case(node: Node) -> bool:
    return child_of_type(node, "case") is not None


def _has_label(node: Node) -> bool:
    return any(not child.is_extra for child in node.named_children)


def _has_default(node: Node) -> bool:
    return node.child_by_field_name("value") is not None


def _has_body(node: Node) -> bool:
    return child_of_type(node, "class_body") is not None


def _is_empty_function(node: Node) -> bool:
    """Recognise `void f() {};`, whose body the C++ grammar takes for an initialiser."""
    if not child_of_type(node, "initializer_list") or child_of_type(node, "="):
        return False
    declarator = child_of_type(node, "function_declarator")
    return declarator is not None and not child_of_type(declarator, "parenthesized_declarator")


C = Language(
    "tree_sitter_c",
    {
        Role.FUNCTION: "function_definition",
        Role.IF: "if_statement",
        Role.STRUCTURE: "for_statement while_statement do_statement conditional_expression",
        Role.SWITCH: "switch_statement",
        Role.BRANCH: "case_statement",
        Role.OPERATION: "binary_expression",
        Role.JUMP: "goto_statement",
        Role.COMMENT: "comment",
        Role.LITERAL: "string_literal char_literal",
    },
    headers.c,
    headers.name_field,
    only_if={"case_statement": _is_case},
    separator="::",
    words=rb"#\s*include",
    implicit_self=True,
    preprocessed=True,
    has_macros=True,
    recovers_by_member=True,
)

CPP = replace(
    C,
    grammar="tree_sitter_cpp",
    roles={
        **C.roles,
        Role.FUNCTION: "function_definition init_declarator field_declaration",
        Role.CLOSURE: "lambda_expression",
        Role.CONTAINER: "namespace_definition class_specifier struct_specifier union_specifier",
        Role.STRUCTURE: f"{C.roles[Role.STRUCTURE]} for_range_loop catch_clause",
        Role.LITERAL: f"{C.roles[Role.LITERAL]} raw_string_literal",
    },
    container_name=headers.cpp_container,
    only_if={
        **C.only_if,
        "init_declarator": _is_empty_function,
        "field_declaration": _is_empty_function,
    },
)

C_SHARP = Language(
    "tree_sitter_c_sharp",
    {
        Role.FUNCTION: "method_declaration constructor_declaration destructor_declaration "
        "operator_declaration conversion_operator_declaration local_function_statement "
        "accessor_declaration property_declaration indexer_declaration",
        Role.CLOSURE: "lambda_expression anonymous_method_expression",
        Role.CONTAINER: "class_declaration struct_declaration interface_declaration "
        "record_declaration",
        Role.IF: "if_statement",
        Role.STRUCTURE: "for_statement foreach_statement while_statement do_statement "
        "catch_clause conditional_expression",
        Role.SWITCH: "switch_statement switch_expression",
        Role.BRANCH: "switch_section switch_expression_arm conditional_access_expression",
        Role.OPERATION: "binary_expression assignment_expression",
        Role.JUMP: "goto_statement",
        Role.COMMENT: "comment documentation_comment",
        Role.LITERAL: "string_literal verbatim_string_literal raw_string_literal "
        "character_literal interpolated_string_expression",
        Role.IMPORT: "using_directive",
    },
    headers.c_sharp,
    headers.name_field,
    only_if={
        "switch_section": _is_case,
        "switch_expression_arm": lambda arm: (
            arm.children[0].type != "discard" or child_of_type(arm, "when_clause")
        ),
    },
    separator="::",
    coalescing=frozenset({"??", "??="}),
    implicit_self=True,
    preprocessed=True,
    recovers_by_member=True,
)

JAVA = Language(
    "tree_sitter_java",
    {
        Role.FUNCTION: "method_declaration constructor_declaration "
        "compact_constructor_declaration static_initializer",
        Role.CLOSURE: "lambda_expression",
        Role.CONTAINER: "class_declaration interface_declaration enum_declaration "
        "record_declaration annotation_type_declaration enum_constant object_creation_expression",
        Role.IF: "if_statement",
        Role.STRUCTURE: "for_statement enhanced_for_statement while_statement do_statement "
        "catch_clause ternary_expression",
        Role.SWITCH: "switch_expression",
        Role.BRANCH: "switch_label",
        Role.OPERATION: "binary_expression",
        Role.JUMP: "break_statement continue_statement",
        Role.COMMENT: "line_comment block_comment",
        Role.LITERAL: "string_literal character_literal",
        Role.IMPORT: "import_declaration",
    },
    headers.java,
    headers.java_container,
    only_if={
        "switch_label": _is_case,
        "break_statement": _has_label,
        "continue_statement": _has_label,
        "enum_constant": _has_body,
        "object_creation_expression": _has_body,
    },
    separator="::",
    implicit_self=True,
    recovers_by_member=True,
)

KOTLIN = Language(
    "tree_sitter_kotlin",
    {
        Role.FUNCTION: "function_declaration secondary_constructor anonymous_initializer "
        "getter setter",
        Role.CLOSURE: "lambda_literal anonymous_function",
        Role.CONTAINER: "class_declaration object_declaration",
        Role.IF: "if_expression",
        Role.STRUCTURE: "for_statement while_statement do_while_statement catch_block",
        Role.SWITCH: "when_expression",
        Role.BRANCH: "when_entry",
        Role.OPERATION: "binary_expression",
        Role.JUMP: "label",
        Role.COMMENT: "line_comment block_comment shebang",
        Role.LITERAL: "string_literal multiline_string_literal character_literal",
        Role.IMPORT: "import",
    },
    headers.kotlin,
    headers.name_field,
    only_if={"label": lambda label: label.text in (b"break@", b"continue@")},
    first_case_is_free=True,
    coalescing=frozenset({"?:"}),
    tokens_from="name",
    words=rb"\?:",
    implicit_self=True,
    recovers_by_member=True,
    needs_ascii=True,
    declaration_start=rb"fun|val|var|class|interface|object",
)

JAVASCRIPT = Language(
    "tree_sitter_javascript",
    {
        Role.FUNCTION: "function_declaration function_expression arrow_function method_definition "
        "generator_function generator_function_declaration class_static_block",
        Role.CONTAINER: "class_declaration class",
        Role.IF: "if_statement",
        Role.STRUCTURE: "for_statement for_in_statement while_statement do_statement "
        "catch_clause ternary_expression",
        Role.SWITCH: "switch_statement",
        Role.BRANCH: "switch_case assignment_pattern object_assignment_pattern",
        Role.OPERATION: "binary_expression augmented_assignment_expression",
        Role.JUMP: "break_statement continue_statement",
        Role.COMMENT: "comment html_comment hash_bang_line",
        Role.LITERAL: "string template_string regex jsx_text",
        Role.IMPORT: "import_statement",
    },
    headers.javascript,
    headers.javascript_container,
    only_if={"break_statement": _has_label, "continue_statement": _has_label},
    coalescing=frozenset({"??", "??=", "||=", "&&="}),
    tokens_from="after bracket",
    words=rb"\?\.(?!\d)|#[\w\x80-\xff]+",
    imports=rb"require\s*\(\s*\x02",
    recovers_by_member=True,
)

TYPESCRIPT = replace(
    JAVASCRIPT,
    grammar="tree_sitter_typescript.language_typescript",
    roles={
        **JAVASCRIPT.roles,
        Role.CONTAINER: "class_declaration class abstract_class_declaration internal_module",
        Role.BRANCH: f"{JAVASCRIPT.roles[Role.BRANCH]} required_parameter optional_parameter",
        Role.LITERAL: "string template_string regex",
    },
    only_if={
        **JAVASCRIPT.only_if,
        "required_parameter": _has_default,
        "optional_parameter": _has_default,
    },
)

TSX = replace(
    TYPESCRIPT,
    grammar="tree_sitter_typescript.language_tsx",
    roles={**TYPESCRIPT.roles, Role.LITERAL: JAVASCRIPT.roles[Role.LITERAL]},
)

PYTHON = Language(
    "tree_sitter_python",
    {
        Role.FUNCTION: "function_definition",
        Role.BLOCK: "lambda",
        Role.CONTAINER: "class_definition",
        Role.IF: "if_statement",
        Role.ELSE_IF: "elif_clause",
        Role.STRUCTURE: "for_statement while_statement except_clause conditional_expression",
        Role.SWITCH: "match_statement",
        Role.BRANCH: "case_clause for_in_clause if_clause finally_clause",
        Role.OPERATION: "boolean_operator",
        Role.COMMENT: "comment",
        Role.LITERAL: "string",
        Role.IMPORT: "import_statement import_from_statement future_import_statement",
    },
    headers.named,
    headers.name_field,
    words=rb"//=?",
    blocks="indentation",
    has_open_ends=True,
)

GO = Language(
    "tree_sitter_go",
    {
        Role.FUNCTION: "function_declaration method_declaration func_literal",
        Role.IF: "if_statement",
        Role.STRUCTURE: "for_statement",
        Role.SWITCH: "expression_switch_statement type_switch_statement select_statement",
        Role.BRANCH: "expression_case type_case communication_case",
        Role.OPERATION: "binary_expression",
        Role.JUMP: "break_statement continue_statement goto_statement",
        Role.COMMENT: "comment",
        Role.LITERAL: "interpreted_string_literal raw_string_literal rune_literal",
        Role.IMPORT: "import_spec",
    },
    headers.go,
    headers.name_field,
    only_if={"break_statement": _has_label, "continue_statement": _has_label},
)

RUST = Language(
    "tree_sitter_rust",
    {
        Role.FUNCTION: "function_item",
        Role.CLOSURE: "closure_expression",
        Role.CONTAINER: "mod_item impl_item trait_item",
        Role.IF: "if_expression",
        Role.STRUCTURE: "for_expression while_expression loop_expression",
        Role.SWITCH: "match_expression",
        Role.BRANCH: "match_arm try_expression let_declaration match_pattern",
        Role.OPERATION: "binary_expression let_chain",
        Role.JUMP: "break_expression continue_expression",
        Role.COMMENT: "line_comment block_comment",
        Role.LITERAL: "string_literal raw_string_literal char_literal",
        Role.IMPORT: "use_declaration extern_crate_declaration",
        Role.MACRO: "token_tree",
        Role.ATTRIBUTE: "attribute_item inner_attribute_item",
    },
    headers.named,
    headers.rust_container,
    only_if={
        "let_declaration": lambda node: node.child_by_field_name("alternative"),
        "match_pattern": lambda node: node.child_by_field_name("condition"),
        "break_expression": lambda node: child_of_type(node, "label"),
        "continue_expression": _has_label,
    },
    first_case_is_free=True,
    separator="::",
    tokens_from="name",
    words=rb"'[\w\x80-\xff]+",
)

RUBY = Language(
    "tree_sitter_ruby",
    {
        Role.FUNCTION: "method singleton_method",
        Role.BLOCK: "block do_block",
        Role.CONTAINER: "class module",
        Role.IF: "if unless",
        Role.ELSE_IF: "elsif",
        Role.STRUCTURE: "for while until if_modifier unless_modifier while_modifier "
        "until_modifier rescue rescue_modifier conditional",
        Role.SWITCH: "case case_match",
        Role.BRANCH: "when in_clause if_guard unless_guard ensure",
        Role.OPERATION: "binary operator_assignment",
        Role.COMMENT: "comment uninterpreted",
        Role.LITERAL: "string character regex subshell heredoc_body delimited_symbol "
        "string_array symbol_array",
    },
    headers.ruby,
    headers.name_field,
    separator="::",
    coalescing=frozenset({"||=", "&&="}),
    words=rb"::|(?:@@?|:)?[A-Za-z_\x80-\xff][\w\x80-\xff]*(?:[?!](?!=)|:(?!:))?",
    imports=rb"require(?:_relative)?[ (]+\x02",
    implicit_self=True,
    blocks="keywords",
    needs_ascii=True,
)

PHP = Language(
    "tree_sitter_php.language_php",
    {
        Role.FUNCTION: "function_definition method_declaration property_hook",
        Role.CLOSURE: "anonymous_function arrow_function",
        Role.CONTAINER: "class_declaration interface_declaration trait_declaration "
        "enum_declaration",
        Role.IF: "if_statement",
        Role.ELSE_IF: "else_if_clause",
        Role.STRUCTURE: "for_statement foreach_statement while_statement do_statement "
        "catch_clause conditional_expression",
        Role.SWITCH: "switch_statement match_expression",
        Role.BRANCH: "case_statement match_conditional_expression",
        Role.OPERATION: "binary_expression",
        Role.JUMP: "break_statement continue_statement goto_statement",
        Role.COMMENT: "comment",
        Role.LITERAL: "string encapsed_string heredoc nowdoc shell_command_expression text",
        Role.IMPORT: "namespace_use_declaration require_expression require_once_expression "
        "include_expression include_once_expression",
    },
    headers.php,
    headers.name_field,
    only_if={"break_statement": _has_label, "continue_statement": _has_label},
    separator="::",
    tokens_from="after bracket",
    words=rb"<\?php|\?>",
)

SWIFT = Language(
    "tree_sitter_swift",
    {
        Role.FUNCTION: "function_declaration init_declaration deinit_declaration "
        "computed_property computed_getter computed_setter computed_modify willset_clause "
        "didset_clause",
        Role.CLOSURE: "lambda_literal",
        Role.CONTAINER: "class_declaration protocol_declaration",
        Role.IF: "if_statement",
        Role.STRUCTURE: "for_statement while_statement repeat_while_statement guard_statement "
        "catch_block ternary_expression",
        Role.SWITCH: "switch_statement",
        Role.BRANCH: "switch_entry",
        Role.OPERATION: "conjunction_expression disjunction_expression",
        Role.JUMP: "control_transfer_statement",
        Role.COMMENT: "comment multiline_comment shebang_line",
        Role.LITERAL: "line_string_literal multi_line_string_literal raw_string_literal "
        "regex_literal",
        Role.IMPORT: "import_declaration",
    },
    headers.swift,
    headers.name_field,
    only_if={
        "switch_entry": _is_case,
        "control_transfer_statement": lambda node: (
            child_of_type(node, "break", "continue") and _has_label(node)
        ),
    },
    condition_lists=frozenset({"if_statement", "guard_statement", "while_statement"}),
    tokens_from="name",
    implicit_self=True,
    recovers_by_member=True,
    declaration_start=rb"func|let|var|class|struct|enum|extension",
)

OBJECTIVE_C = replace(
    C,
    grammar="tree_sitter_objc",
    roles={
        **C.roles,
        Role.FUNCTION: "function_definition method_definition",
        Role.CLOSURE: "block_literal",
        Role.CONTAINER: "class_implementation",
        Role.STRUCTURE: f"{C.roles[Role.STRUCTURE]} catch_clause",
        Role.IMPORT: "module_import",
    },
    header=headers.objective_c,
    container_name=headers.objective_c_container,
    separator=".",
    words=rb"#\s*(?:include|import)",
    implicit_self=False,
    recovers_by_member=False,
)

SCALA = Language(
    "tree_sitter_scala",
    {
        Role.FUNCTION: "function_definition",
        Role.CLOSURE: "lambda_expression",
        Role.CONTAINER: "class_definition object_definition trait_definition enum_definition "
        "given_definition package_object",
        Role.IF: "if_expression",
        Role.STRUCTURE: "for_expression while_expression do_while_expression",
        Role.SWITCH: "match_expression catch_clause",
        Role.BRANCH: "case_clause guard",
        Role.OPERATION: "infix_expression",
        Role.COMMENT: "comment block_comment",
        Role.LITERAL: "string interpolated_string character_literal",
        Role.IMPORT: "import_declaration",
    },
    headers.scala,
    headers.name_field,
    only_if={"case_clause": lambda case: not child_of_type(case, "wildcard")},
    logical=frozenset({"&&", "||"}),
    implicit_self=True,
    has_open_ends=True,
)

LUA = Language(
    "tree_sitter_lua",
    {
        Role.FUNCTION: "function_declaration function_definition",
        Role.IF: "if_statement",
        Role.ELSE_IF: "elseif_statement",
        Role.STRUCTURE: "for_statement while_statement repeat_statement",
        Role.OPERATION: "binary_expression",
        Role.JUMP: "goto_statement",
        Role.COMMENT: "comment hash_bang_line",
        Role.LITERAL: "string",
    },
    headers.lua,
    headers.name_field,
    tokens_from="after bracket",
    imports=rb"require[ (]*\x02",
    blocks="keywords",
)

ZIG = Language(
    "tree_sitter_zig",
    {
        Role.FUNCTION: "function_declaration",
        Role.CONTAINER: "struct_declaration enum_declaration union_declaration opaque_declaration",
        Role.IF: "if_statement if_expression",
        Role.STRUCTURE: "for_statement for_expression while_statement while_expression "
        "catch_expression",
        Role.SWITCH: "switch_expression",
        Role.BRANCH: "switch_case try_expression",
        Role.OPERATION: "binary_expression",
        Role.JUMP: "break_label",
        Role.COMMENT: "comment",
        Role.LITERAL: "string multiline_string character",
        Role.TEST: "test_declaration",
    },
    headers.zig,
    headers.zig_container,
    only_if={"switch_case": lambda case: not child_of_type(case, "else")},
    logical=frozenset({"and", "or"}),
    coalescing=frozenset({"orelse"}),
    imports=rb"@import\s*\(",
)

# The grammars to try for each of `paths.LANGUAGES`' values. The first that fits the file is used:
# a header may be C or C++, and JavaScript may have Flow's type annotations.
GRAMMARS: dict[str, tuple[Language, ...]] = {
    "c": (C,),
    "h": (CPP, C),
    **dict.fromkeys(("cc", "cpp", "cxx", "hh", "hpp"), (CPP,)),
    "cs": (C_SHARP,),
    "java": (JAVA,),
    "kt": (KOTLIN,),
    **dict.fromkeys(("js", "cjs", "mjs", "jsx"), (JAVASCRIPT, TSX)),
    "ts": (TYPESCRIPT,),
    "tsx": (TSX,),
    "py": (PYTHON,),
    "ipynb": (PYTHON,),
    "go": (GO,),
    "rs": (RUST,),
    "rb": (RUBY,),
    "php": (PHP,),
    "swift": (SWIFT,),
    "m": (OBJECTIVE_C,),
    "scala": (SCALA,),
    "lua": (LUA,),
    "zig": (ZIG,),
}
