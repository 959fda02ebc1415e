"""Does the arithmetic that is printed in the text come out, on a calculator?"""

import ast
import operator
import re

OPERATIONS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
NUMBER = r"\d[\d.]*(?![\d.])(?:e-?\d+(?!\d))?"
STEP = re.compile(rf"= ((?:{NUMBER}|[-+×/^()√ ])+) = (-?{NUMBER})(?![\d^/]| [-+×])")


def calculated(node):
    """The value, and the size that it would have if nothing cancelled."""
    if isinstance(node, ast.Constant):
        return node.value, node.value
    if isinstance(node, ast.UnaryOp):
        value, size = calculated(node.operand)
        return -value, size
    if isinstance(node, ast.Call):
        return tuple(part**0.5 for part in calculated(node.args[0]))
    (left, left_size), (right, right_size) = calculated(node.left), calculated(node.right)
    if isinstance(node.op, ast.Pow):
        return left**right, left_size**right
    sizes = {ast.Mult: left_size * right_size, ast.Div: left_size * right_size / (right or 1) ** 2}
    return OPERATIONS[type(node.op)](left, right), sizes.get(type(node.op), left_size + right_size)


def assert_arithmetic(text):
    """Returns how many sums there were. Each number has six figures."""
    steps = STEP.findall(re.sub(r"\n {6}(?=[-+=] )", " ", text))  # a folded sum is one line again
    for left, right in steps:
        formula = left.replace("×", "*").replace("^", "**").replace("√", "sqrt")
        value, size = calculated(ast.parse(formula, mode="eval").body)
        assert abs(value - float(right)) <= 1e-4 * size, f"{left} = {right}"
    return len(steps)
