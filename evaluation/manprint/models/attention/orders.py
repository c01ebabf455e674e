from manprint.models.attention.description.orders import AttendedOrders
from manprint.models.attention.solver.orders import order_handling

__all__ = ["AttendedOrders", "order_handling"]
