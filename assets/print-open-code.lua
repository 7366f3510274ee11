-- Paper cannot fold, so the PDF leaves out the code that the web pages fold away.
function CodeBlock(block)
  if block.classes:includes("cell-code") and block.attributes["code-fold"] ~= "show" then
    return {}
  end
end
