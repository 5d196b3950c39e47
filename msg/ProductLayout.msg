# What a drawing of a product needs.

string product_id   # The product. For a superseded revision: <product>@<revision>.
float64 width_mm    # The board's size along x.
float64 height_mm   # The board's size along y.
TaskLayout[] tasks  # All its tasks.
string revision     # Changes with any change of the product.
bool superseded     # It cannot be ordered any more, and is listed for the open boards that are built by it.
PartLayout[] parts  # What is known of its parts. May be empty.
Polyline[] outline  # The board's edges and cut-outs. Empty: a rectangle.
PadLayout[] holes   # Holes that belong to none of its parts.
