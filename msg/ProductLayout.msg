# What a drawing of a product needs.

string product_id   # The product.
float64 width_mm    # The board's size along x.
float64 height_mm   # The board's size along y.
TaskLayout[] tasks  # All its tasks.
